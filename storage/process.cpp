#include "storage/process.hpp"

#include <pthread.h>

#include <atomic>

namespace quadrille::storage {

std::uint64_t process_epoch() noexcept {
  static std::atomic<std::uint64_t> forks{0};
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { forks.fetch_add(1, std::memory_order_relaxed); });
  return forks.load(std::memory_order_relaxed);
}

std::uint64_t thread_serial() noexcept {
  static std::atomic<std::uint64_t> threads{0};
  thread_local std::uint64_t serial = 0;
  if (serial == 0) serial = threads.fetch_add(1, std::memory_order_relaxed) + 1;
  return serial;
}

}  // namespace quadrille::storage
