// Reading, through every kind of store.
#include "storage/sealed/sealed_writer.hpp"
#include "tests/storage/fixture.hpp"

#include <thread>

namespace quadrille::storage {
namespace {

enum class Source { writable, immutable, sealed, sealed_zstd };

class EveryStore : public StorageTest, public testing::WithParamInterface<Source> {
 protected:
  static constexpr IndexNumber later_index{0x300};

  /// Pages with gaps, a catalog of several pages, and blocks whose keys differ in high bytes.
  void fill() {
    commit([&](WriteView& view) {
      expected.add_pages(view, 300);
      expected.set_catalog(view, noise(1, 10'000));
      for (const std::uint64_t id : {10ULL, 256ULL, 1ULL << 40}) {
        expected.put_block(view, {first_index, id}, noise(id, 3000));
      }
      expected.put_block(view, {later_index, 5}, {});
      expected.put_block(view, {later_index, 6}, noise(6, 100'000));
    });
    commit([&](WriteView& view) {
      for (std::uint32_t number = 100; number < 200; number += 3) {
        expected.free_page(view, PageNumber{number});
      }
    });
  }

  void convert(std::size_t budget = OpenOptions{}.buffer_bytes) {
    if (GetParam() == Source::sealed || GetParam() == Source::sealed_zstd) {
      path = directory / "sealed.qdb";
      write_sealed(*file->read(), path, GetParam() == Source::sealed_zstd);
    }
    reopen({.buffer_bytes = budget, .immutable = GetParam() == Source::immutable});
  }

  /// Changes a bit in the stored bytes that `locate` returns.
  template <class Locate>
  void flip_bit_in(const Locate& locate) {
    file.reset();
    std::string bytes = read_file(path);
    {
      const auto store = open_store(path, {});
      const auto reader = store->read();
      const Bytes stored = locate(*reader);
      const std::size_t offset =
          bytes.find(reinterpret_cast<const char*>(stored.data()), 0, stored.size());
      ASSERT_NE(offset, std::string::npos);
      bytes[offset + stored.size() / 2] ^= 4;
    }
    write_file(path, bytes);
    reopen({});
  }
};

TEST_P(EveryStore, ANewFileIsEmpty) {
  convert();
  expected.compare(*file->read());
  EXPECT_EQ(file->read()->page_limit(), 1U);
}

TEST_P(EveryStore, HoldsWhatWasCommitted) {
  fill();
  const std::uint64_t generation = file->read()->generation();
  convert();
  expected.compare(*file->read());
  EXPECT_EQ(file->read()->generation(), generation);
  EXPECT_EQ(file->file_bytes(), std::filesystem::file_size(path));
  EXPECT_EQ(file->sealed(), GetParam() >= Source::sealed);
  EXPECT_EQ(file->compressed(), GetParam() == Source::sealed_zstd);
  EXPECT_TRUE(throws_error(ErrorCode::read_only, path.native(), [&] { file->write(); }));
}

TEST_P(EveryStore, BlockSearchesStayWithinTheirIndex) {
  fill();
  convert();
  const auto view = file->read();
  const auto first = [](std::uint64_t id) { return BlockKey{first_index, id}; };
  EXPECT_EQ(view->block_at_or_before(first(9)), std::nullopt);
  EXPECT_EQ(view->block_at_or_before(first(10)), first(10));
  EXPECT_EQ(view->block_at_or_before(first(255)), first(10));
  EXPECT_EQ(view->block_at_or_before(first(UINT64_MAX)), first(1ULL << 40));
  EXPECT_EQ(view->block_at_or_before({later_index, 4}), std::nullopt);
  EXPECT_EQ(view->block_at_or_before({later_index, 99}), (BlockKey{later_index, 6}));
  EXPECT_EQ(view->block_at_or_after(first(11)), first(256));
  EXPECT_EQ(view->block_at_or_after(first((1ULL << 40) + 1)), std::nullopt);
  EXPECT_EQ(view->block_at_or_after({later_index, 7}), std::nullopt);
  EXPECT_EQ(view->block_owners(), (std::vector{first_index, later_index}));
}

TEST_P(EveryStore, WhatIsMissingIsDamage) {
  fill();
  convert();
  const auto view = file->read();
  for (const std::uint32_t number : {0U, 103U, view->page_limit(), UINT32_MAX}) {
    EXPECT_TRUE(throws_error(ErrorCode::damaged, to_string(PageNumber{number}),
                             [&] { stamp_of(*view, PageNumber{number}); }));
    EXPECT_FALSE(view->raw_page(PageNumber{number}));
  }
  EXPECT_TRUE(throws_error(ErrorCode::damaged, "id 11", [&] { view->block({first_index, 11}); }));
}

TEST_P(EveryStore, ADamagedPageIsNamedAndSparesTheOthers) {
  constexpr PageNumber victim{42};
  fill();
  convert();
  flip_bit_in([&](StoreReader& reader) { return *reader.page(victim); });
  const auto view = file->read();
  for (int attempt = 0; attempt < 2; ++attempt) {
    EXPECT_TRUE(throws_error(ErrorCode::damaged, "page 42", [&] { stamp_of(*view, victim); }));
  }
  EXPECT_EQ(view->raw_page(victim)->damage, "its checksum is wrong");
  EXPECT_TRUE(throws_error(ErrorCode::damaged, "page 42",
                           [&] { write_sealed(*view, directory / "copy.qdb", false); }));
  expected.pages.erase(victim);
  expected.compare_pages(*view);
}

TEST_P(EveryStore, ADamagedBlockIsNamed) {
  constexpr BlockKey victim{first_index, 256};
  fill();
  convert();
  flip_bit_in([&](StoreReader& reader) { return reader.block_at_or_after(victim)->bytes; });
  EXPECT_TRUE(throws_error(ErrorCode::damaged, "id 256", [&] { file->read()->block(victim); }));
}

TEST_P(EveryStore, SnapshotsOfOneGenerationVerifyAndInflateOnce) {
  fill();
  convert();
  for (int snapshot = 0; snapshot < 3; ++snapshot) {
    expected.compare_pages(*file->read());
    file->read()->block({first_index, 10});
  }
  const BufferCounters counters = file->counters();
  EXPECT_EQ(counters.misses, expected.pages.size());
  EXPECT_EQ(counters.hits, 2 * expected.pages.size());
  EXPECT_EQ(counters.blocks_inflated, 1U);
  EXPECT_EQ(counters.evictions, 0U);
}

TEST_P(EveryStore, PagesStayReadableWhileFramesAreEvicted) {
  fill();
  convert(4 * page_size);
  const auto view = file->read();
  PageReader reader(*view);
  const Page& held = reader.read(PageNumber{1});
  expected.compare(*view);
  EXPECT_EQ(stamp_of(held), expected.pages[PageNumber{1}]);
  EXPECT_EQ(reader.pinned(), file->compressed() ? 1U : 0U);
  EXPECT_EQ(file->counters().evictions > 200, file->compressed());
}

TEST_P(EveryStore, ThreadsShareASnapshot) {
  fill();
  convert(32 * page_size);
  const auto view = file->read();
  std::vector<std::jthread> threads(4);
  for (auto& thread : threads) thread = std::jthread([&] { expected.compare(*view); });
}

std::string name_of(const testing::TestParamInfo<Source>& source) {
  return Names{"writable", "immutable", "sealed", "sealed_zstd"}[source.index];
}

INSTANTIATE_TEST_SUITE_P(Stores, EveryStore,
                         testing::Values(Source::writable, Source::immutable, Source::sealed,
                                         Source::sealed_zstd),
                         name_of);

}  // namespace
}  // namespace quadrille::storage
