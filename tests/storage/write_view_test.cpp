#include "tests/storage/fixture.hpp"
#include "tests/support/intercepted_store.hpp"

#include <deque>
#include <random>

namespace quadrille::storage {
namespace {

class Writing : public StorageTest {
 protected:
  void change_at_random(WriteView& view, Expected& state) {
    const auto page = state.pages.lower_bound(static_cast<PageNumber>(below(view.page_limit())));
    const BlockKey key{static_cast<IndexNumber>(1 + below(3)), below(20)};
    const std::uint64_t choice = below(100);
    if (choice < 30 || page == state.pages.end()) {
      state.add_page(view, random());
    } else if (choice < 55) {
      state.free_page(view, page->first);
    } else if (choice < 70) {
      stamp_page(view.pages().write(page->first), page->second = random());
    } else if (choice < 85) {
      ASSERT_EQ(stamp_of(view.pages().read(page->first)), page->second);
    } else if (choice < 92) {
      state.put_block(view, key, noise(random(), below(9000)));
    } else if (choice < 95) {
      view.erase_block(key);
      state.blocks.erase(key);
    } else if (choice < 96) {
      view.erase_blocks(key.index);
      std::erase_if(state.blocks,
                    [&](const auto& block) { return block.first.index == key.index; });
    } else if (choice < 97) {
      state.set_catalog(view, noise(random(), below(3) * below(7000)));
    } else {
      view.trim(below(8) * page_size);
    }
  }

  void run_history(int transactions) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    const auto oldest = file->read();
    const Expected at_first = expected;
    for (int transaction = 0; transaction < transactions && !HasFailure(); ++transaction) {
      Expected state = expected;
      auto view = file->write();
      for (std::uint64_t left = below(200); left > 0; --left) change_at_random(*view, state);
      state.compare_pages(*view);
      if (below(4) != 0) {
        view->commit();
        expected = state;
      }
      view.reset();
      expected.compare(*file->read());
    }
    at_first.compare(*oldest);
  }

  std::uint64_t below(std::uint64_t limit) { return random() % limit; }

  static constexpr std::uint64_t seed = 20;
  std::mt19937_64 random{seed};
};

TEST_F(Writing, RandomHistoriesMatchAModel) {
  for (int round = 0; round < 4; ++round) {
    run_history(40);
    reopen();
  }
}

// With 16 KiB system pages, LMDB keeps our pages inline, at any even address.
TEST_F(Writing, PagesAtOddAddressesAreCopied) {
  std::deque<std::vector<std::byte>> shifted;
  const auto store = std::make_shared<test::InterceptedStore>(open_store(path, creating));
  store->on_page = [&](Bytes page) {
    auto& copy = shifted.emplace_back(2);
    copy.insert(copy.end(), page.begin(), page.end());
    return Bytes(copy).subspan(2);
  };
  file = std::make_unique<BufferManager>(store, creating);
  run_history(20);
  const auto is_aligned = [&](View& view) {
    PageReader reader(view);
    const Page& page = reader.read(expected.pages.begin()->first);
    return reinterpret_cast<std::uintptr_t>(&page) % alignof(Page) == 0;
  };
  EXPECT_TRUE(is_aligned(*file->read()));
  EXPECT_TRUE(is_aligned(*file->write()));
}

TEST_F(Writing, ACommitWithoutChangesWritesNothing) {
  commit([&](WriteView& view) { expected.set_catalog(view, noise(1, 9000)); });
  commit_pages(3);
  const std::string before = read_file(path);
  commit([&](WriteView& view) {
    expected.compare_pages(view);
    view.set_catalog(expected.catalog);
    view.trim(0);
  });
  EXPECT_TRUE(read_file(path) == before);
}

TEST_F(Writing, DirtyPagesAreWrittenOnce) {
  commit_pages(50);
  commit([&](WriteView& view) {
    for (std::uint64_t stamp = 1; stamp < 5; ++stamp) {
      expected.restamp(view, stamp);
      view.trim(50 * page_size);
    }
  });
  EXPECT_EQ(file->counters().writes, 100U);
  EXPECT_EQ(file->counters().evictions, 0U);
}

TEST_F(Writing, TrimEvictsFramesThatCanBeReadBack) {
  const auto view = file->write();
  expected.add_pages(*view, 2000);
  view->trim(1999 * page_size);
  EXPECT_EQ(file->counters().evictions, 2000U);
  expected.compare_pages(*view);
}

TEST_F(Writing, BorrowedAddressesAreForgottenWhenTheStoreChanges) {
  commit_pages(1);
  const auto view = file->write();
  view->pages().read(PageNumber{1});
  EXPECT_NE(view->table()[1].load(), nullptr);
  expected.put_block(*view, {first_index, 1}, {});
  EXPECT_EQ(view->table()[1].load(), nullptr);
}

TEST_F(Writing, ALongFreeListCostsACommitOnlyItsHead) {
  commit_pages(4000);
  commit([&](WriteView& view) {
    for (std::uint32_t number = 2; number <= 4000; number += 2) {
      expected.free_page(view, PageNumber{number});
    }
  });
  expected.compare(*file->read());
  const std::uint64_t writes = file->counters().writes;
  commit_pages(1);
  EXPECT_EQ(file->counters().writes - writes, 2U);

  commit_pages(1990);
  EXPECT_EQ(file->read()->page_limit(), 4001U);
  expected.compare(*file->read());
}

TEST_F(Writing, FreeingEverythingLeavesOneTrunkAndTheFileLevelsOff) {
  std::vector<std::uint64_t> sizes;
  for (int round = 0; round < 12; ++round) {
    commit_pages(500);
    commit([&](WriteView& view) {
      while (!expected.pages.empty()) expected.free_page(view, expected.pages.begin()->first);
    });
    expected.compare(*file->read());
    sizes.push_back(file->file_bytes());
  }
  EXPECT_EQ(stored_items(path), 1U);
  EXPECT_LE(file->read()->page_limit(), 503U);
  EXPECT_LT(sizes.back(), sizes[3] * 11 / 10);
}

TEST_F(Writing, APageFreedTwiceFailsTheCommit) {
  commit_pages(3);
  const auto view = file->write();
  view->pages().free(PageNumber{2});
  view->pages().free(PageNumber{2});
  EXPECT_TRUE(throws_error(ErrorCode::damaged, "page 2", [&] { view->commit(); }));
  expected.compare(*file->read());
  commit_pages(1);
}

TEST_F(Writing, IndexNumbersAreNotReused) {
  commit([](WriteView& view) { EXPECT_EQ(view.new_index_number(), first_index); });
  reopen();
  EXPECT_EQ(file->write()->new_index_number(), IndexNumber{2});
}

TEST_F(Writing, InflatedBlocksOutliveGenerationsButNotChanges) {
  constexpr BlockKey key{first_index, 1};
  commit([&](WriteView& view) { expected.put_block(view, key, noise(1, 100)); });
  const auto old = file->read();
  const BlockPin first = old->block(key);
  commit_pages(1);
  EXPECT_EQ(file->read()->block(key), first);
  commit([&](WriteView& view) { expected.put_block(view, key, noise(2, 100)); });
  EXPECT_TRUE(*file->read()->block(key) == noise(2, 100));
  EXPECT_TRUE(*old->block(key) == noise(1, 100));
}

TEST_F(Writing, AViewWhoseStoreHasFailedCannotCommit) {
  const auto store = std::make_shared<test::InterceptedStore>(open_store(path, creating));
  int calls_left = 10;
  store->before_call = [&] {
    if (--calls_left == 0) throw Error(ErrorCode::io, "planted");
  };
  file = std::make_unique<BufferManager>(store, creating);
  const auto view = file->write();
  Expected().add_pages(*view, 20);
  EXPECT_TRUE(throws_error(ErrorCode::io, "planted", [&] { view->trim(0); }));
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "has failed", [&] { view->commit(); }));
  expected.compare(*file->read());
}

}  // namespace
}  // namespace quadrille::storage
