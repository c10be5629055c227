#pragma once

#include <cstdint>

namespace quadrille::storage {

/// Differs between a process and its forked children. Cheap enough to ask on every query.
std::uint64_t process_epoch() noexcept;

/// Counts the threads that ask, from 1. Unlike a thread's id, it is never reused.
std::uint64_t thread_serial() noexcept;

}  // namespace quadrille::storage
