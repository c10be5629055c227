#pragma once

#include "storage/block.hpp"
#include "storage/buffer/counters.hpp"
#include "storage/view.hpp"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <list>
#include <mutex>
#include <unordered_map>
#include <vector>

namespace quadrille::storage {

/// Names bytes by their place and their stored checksum, so a frame serves every generation in
/// which they are unchanged. A page's place is its number, under no index.
struct FrameKey {
  BlockKey place;
  std::uint64_t checksum = 0;

  friend bool operator==(const FrameKey&, const FrameKey&) = default;
};

/// Inflated pages and blocks, evicted by CLOCK to stay within a budget. Any thread may use it.
class FrameCache {
 public:
  FrameCache(std::size_t budget, EventCounters& counters);

  /// Null if it is not cached.
  BlockPin find(const FrameKey& key);

  /// Returns `bytes` pinned, whether or not there was room to keep them.
  BlockPin insert(const FrameKey& key, std::vector<std::byte> bytes);

  /// Leaves so much of the budget to the writer's dirty frames.
  void set_dirty_bytes(std::size_t bytes);

  [[nodiscard]] std::size_t budget() const { return budget_; }

 private:
  struct Frame {
    FrameKey key;
    BlockPin bytes;
    bool referenced = false;
  };
  struct KeyHash {
    std::size_t operator()(const FrameKey& key) const noexcept;
  };
  struct alignas(unshared_alignment) Shard {
    std::mutex mutex;
    std::list<Frame> clock;  ///< The hand is at the front.
    std::unordered_map<FrameKey, std::list<Frame>::iterator, KeyHash> frames;
    std::size_t bytes = 0;
  };

  Shard& shard_of(const FrameKey& key);
  [[nodiscard]] std::size_t shard_budget() const;
  void evict_down_to(Shard& shard, std::size_t bytes);

  std::size_t budget_;
  EventCounters& counters_;
  std::atomic<std::size_t> dirty_bytes_{0};
  std::vector<Shard> shards_;
};

}  // namespace quadrille::storage
