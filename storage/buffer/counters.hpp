#pragma once

#include "storage/process.hpp"

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

namespace quadrille::storage {

/// Processors fetch cache lines in pairs.
inline constexpr std::size_t unshared_alignment = 128;

enum class Event : std::uint8_t { hit, miss, eviction, write, block_inflated };

/// Each thread counts on cache lines of its own, so that counting does not make readers contend.
class EventCounters {
 public:
  void add(Event event, std::uint64_t count = 1) noexcept {
    shards_[thread_serial() % shards_.size()].counts[static_cast<std::size_t>(event)].fetch_add(
        count, std::memory_order_relaxed);
  }

  [[nodiscard]] std::uint64_t total(Event event) const {
    std::uint64_t sum = 0;
    for (const Shard& shard : shards_) {
      sum += shard.counts[static_cast<std::size_t>(event)].load(std::memory_order_relaxed);
    }
    return sum;
  }

 private:
  struct alignas(unshared_alignment) Shard {
    std::array<std::atomic<std::uint64_t>, static_cast<std::size_t>(Event::block_inflated) + 1>
        counts{};
  };
  std::array<Shard, 64> shards_{};
};

}  // namespace quadrille::storage
