// Packed blocks, and the cache of inflated ones.
#include "storage/buffer/frame_cache.hpp"
#include "tests/storage/fixture.hpp"

namespace quadrille::storage {
namespace {

constexpr BlockKey some_key{first_index, 7};

TEST(PackedBlocks, RoundTripAtEverySize) {
  for (const Effort effort : {Effort::fast, Effort::normal}) {
    for (const std::size_t size : {std::size_t{0}, std::size_t{1}, page_size, max_block_bytes}) {
      std::vector<std::byte> raw = noise(size, std::min(size, page_size));
      raw.resize(size);
      std::vector<std::byte> unpacked(3);
      ASSERT_TRUE(unpack_block(some_key, pack_block(some_key, raw, effort).bytes, unpacked));
      EXPECT_TRUE(unpacked == raw);
    }
  }
  EXPECT_TRUE(throws_error(ErrorCode::invalid_argument, "too large", [] {
    pack_block(some_key, std::vector<std::byte>(max_block_bytes + 1), Effort::fast);
  }));
}

TEST(PackedBlocks, EveryFlipCutAndOtherKeyIsRefused) {
  std::vector<std::byte> packed = pack_block(some_key, noise(1, 200), Effort::normal).bytes;
  std::vector<std::byte> raw;
  EXPECT_FALSE(unpack_block({first_index, 8}, packed, raw));
  EXPECT_FALSE(unpack_block({IndexNumber{2}, 7}, packed, raw));
  for (std::size_t i = 0; i < packed.size(); ++i) {
    EXPECT_FALSE(unpack_block(some_key, Bytes(packed).first(i), raw));
    packed[i] ^= std::byte{1} << i % 8;
    EXPECT_FALSE(unpack_block(some_key, packed, raw));
    packed[i] ^= std::byte{1} << i % 8;
  }
}

TEST(PackedBlocks, AStatedSizeIsNotTrusted) {
  std::vector<std::byte> packed = pack_block(some_key, noise(1, 200), Effort::fast).bytes;
  for (const std::uint32_t size : {199U, 200U, 201U, 1U << 24, UINT32_MAX}) {
    store(packed, 8, size);
    store(packed, 0, block_checksum(some_key, packed));
    std::vector<std::byte> raw;
    EXPECT_EQ(unpack_block(some_key, packed, raw), size == 200) << size;
    EXPECT_LE(raw.capacity(), 200U);
    EXPECT_FALSE(unpack_block(some_key, packed, raw, 199));
  }
}

/// Has room for ten frames.
class Clock : public testing::Test {
 protected:
  static constexpr std::size_t frame_bytes = 10'000;

  static FrameKey key(std::uint64_t id) { return {{first_index, id}, id}; }
  BlockPin insert(std::uint64_t id) { return cache.insert(key(id), noise(id, frame_bytes)); }
  std::size_t cached_of(std::uint64_t ids) {
    std::size_t count = 0;
    for (std::uint64_t id = 0; id < ids; ++id) count += cache.find(key(id)) ? 1 : 0;
    return count;
  }

  EventCounters counters;
  FrameCache cache{10 * frame_bytes + frame_bytes / 2, counters};
};

TEST_F(Clock, KeepsWhatIsUsedWithinTheBudget) {
  for (std::uint64_t id = 0; id < 100; ++id) {
    insert(id);
    ASSERT_TRUE(cache.find(key(0))) << id;
  }
  EXPECT_EQ(cached_of(100), 10U);
  EXPECT_EQ(counters.total(Event::eviction), 90U);
}

TEST_F(Clock, APinOutlivesEviction) {
  const BlockPin pin = insert(0);
  for (std::uint64_t id = 1; id < 30; ++id) insert(id);
  EXPECT_FALSE(cache.find(key(0)));
  EXPECT_TRUE(*pin == noise(0, frame_bytes));
}

TEST_F(Clock, AFrameBeyondTheBudgetEvictsNothing) {
  insert(0);
  EXPECT_EQ(cache.insert(key(1), noise(1, 11 * frame_bytes))->size(), 11 * frame_bytes);
  EXPECT_EQ(cached_of(2), 1U);
}

TEST_F(Clock, DirtyFramesTakeTheirShare) {
  for (std::uint64_t id = 0; id < 10; ++id) insert(id);
  cache.set_dirty_bytes(6 * frame_bytes);
  EXPECT_EQ(cached_of(10), 4U);
  cache.set_dirty_bytes(0);
  for (std::uint64_t id = 0; id < 10; ++id) insert(id);
  EXPECT_EQ(cached_of(10), 10U);
}

}  // namespace
}  // namespace quadrille::storage
