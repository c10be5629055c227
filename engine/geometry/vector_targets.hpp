// Precedes Highway's headers, and chooses the instruction sets that it compiles for.
#pragma once

// CPUs without AVX2 are rare enough to share the portable code.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
