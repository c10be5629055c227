#pragma once

#include <cstdint>

namespace quadrille::storage {

/// Differs between a process and its forked children. Cheap enough to ask on every query.
std::uint64_t process_epoch() noexcept;

}  // namespace quadrille::storage
