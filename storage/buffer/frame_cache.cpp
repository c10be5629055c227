#include "storage/buffer/frame_cache.hpp"

#include "storage/bytes.hpp"
#include "storage/checksum.hpp"

#include <algorithm>
#include <utility>

namespace quadrille::storage {
namespace {

/// A frame's bytes, and about what the list, the map and the pin take for it.
std::size_t frame_cost(const BlockPin& bytes) { return bytes->capacity() + 192; }

/// More shards mean less contention, but each must have room for large blocks.
std::size_t shard_count(std::size_t budget) {
  return std::clamp<std::size_t>(budget / (std::size_t{4} << 20), 1, 16);
}

}  // namespace

std::size_t FrameCache::KeyHash::operator()(const FrameKey& key) const noexcept {
  return checksum(bytes_of(key.place.first_id), key.checksum);
}

FrameCache::FrameCache(std::size_t budget, EventCounters& counters)
    : budget_(budget), counters_(counters), shards_(shard_count(budget)) {}

BlockPin FrameCache::find(const FrameKey& key) {
  Shard& shard = shard_of(key);
  const std::lock_guard lock(shard.mutex);
  const auto found = shard.frames.find(key);
  if (found == shard.frames.end()) return nullptr;
  found->second->referenced = true;
  return found->second->bytes;
}

BlockPin FrameCache::insert(const FrameKey& key, std::vector<std::byte> bytes) {
  BlockPin pin = std::make_shared<const std::vector<std::byte>>(std::move(bytes));
  const std::size_t cost = frame_cost(pin);
  const std::size_t room = shard_budget();
  if (cost > room) return pin;

  std::list<Frame> frame{{key, pin}};
  Shard& shard = shard_of(key);
  const std::lock_guard lock(shard.mutex);
  if (!shard.frames.emplace(key, frame.begin()).second) return pin;  // Another thread was faster.
  evict_down_to(shard, room - cost);
  shard.clock.splice(shard.clock.end(), frame);
  shard.bytes += cost;
  return pin;
}

void FrameCache::set_dirty_bytes(std::size_t bytes) {
  if (dirty_bytes_.exchange(bytes, std::memory_order_relaxed) >= bytes) return;
  for (Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    evict_down_to(shard, shard_budget());
  }
}

FrameCache::Shard& FrameCache::shard_of(const FrameKey& key) {
  return shards_[key.checksum % shards_.size()];
}

std::size_t FrameCache::shard_budget() const {
  const std::size_t dirty = std::min(dirty_bytes_.load(std::memory_order_relaxed), budget_);
  return (budget_ - dirty) / shards_.size();
}

void FrameCache::evict_down_to(Shard& shard, std::size_t bytes) {
  while (shard.bytes > bytes) {
    Frame& frame = shard.clock.front();
    if (std::exchange(frame.referenced, false)) {
      shard.clock.splice(shard.clock.end(), shard.clock, shard.clock.begin());
      continue;
    }
    shard.bytes -= frame_cost(frame.bytes);
    shard.frames.erase(frame.key);
    shard.clock.pop_front();
    counters_.add(Event::eviction);
  }
}

}  // namespace quadrille::storage
