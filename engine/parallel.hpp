#pragma once

#include <cstddef>
#include <functional>

namespace quadrille::detail {

/// What a user's number of threads means: 0 is one for each core.
unsigned thread_count(unsigned asked);

/// Calls `work` with each number below `count`, on up to `threads` threads of which the caller's is
/// one. The first exception stops the rest, and is rethrown.
void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t)>& work);

}  // namespace quadrille::detail
