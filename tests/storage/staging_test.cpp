#include "storage/sealed/sealed_writer.hpp"
#include "tests/storage/fixture.hpp"
#include "tests/support/child_process.hpp"

#include <thread>

namespace quadrille::storage {
namespace {

/// A file with a free list of two trunks, so that staging both fills holes and passes the limit.
class Staging : public StorageTest {
 protected:
  Staging() {
    commit([&](WriteView& view) {
      expected.add_pages(view, 1200);
      expected.put_block(view, {view.new_index_number(), 1}, noise(1, 100));
      expected.set_catalog(view, noise(2, 100));
    });
    commit([&](WriteView& view) {
      for (std::uint32_t number = 1; number < 1200; number += 2) {
        expected.free_page(view, PageNumber{number});
      }
    });
  }

  /// Returns what a commit would publish.
  Expected stage(WriteView& view) {
    Expected staged = expected;
    const IndexNumber index = view.begin_staging();
    for (std::uint64_t batch = 0; batch < 2; ++batch) {
      staged.stage_pages(view, 400);
      staged.free_page(view, staged.add_page(view, 1));
      staged.add_pages(view, 5);
      staged.put_block(view, {index, batch}, noise(batch, 5000));
      EXPECT_GT(view.unsynced_bytes(), 400 * page_size);
      view.checkpoint();
      EXPECT_EQ(view.unsynced_bytes(), 0U);
    }
    return staged;
  }
};

TEST_F(Staging, NothingShowsUntilTheCommit) {
  const std::uint64_t generation = file->read()->generation();
  const auto view = file->write();
  Expected staged = stage(*view);
  EXPECT_EQ(file->read()->generation(), generation + 2);
  expected.compare(*file->read());
  write_sealed(*file->read(), directory / "sealed.qdb", false);
  expected.compare(*BufferManager(directory / "sealed.qdb", {}).read());

  staged.compare_pages(*view);
  staged.free_page(*view, PageNumber{2});
  staged.set_catalog(*view, noise(3, 5000));
  view->commit();
  staged.compare(*file->read());
}

TEST_F(Staging, ARollbackClearsIt) {
  const std::size_t items = stored_items(path);
  stage(*file->write());
  EXPECT_EQ(stored_items(path), items);
  expected.compare(*file->read());
}

TEST_F(Staging, TheNextWriterClearsAfterAKill) {
  const std::size_t items = stored_items(path);
  test::ChildProcess loader([&](const test::Line& parent) {
    BufferManager own(path, creating);
    const auto view = own.write();
    stage(*view);
    parent.send();
    parent.receive();
  });
  ASSERT_TRUE(loader.receive());
  loader.kill();
  EXPECT_GT(stored_items(path), items + 800);
  expected.compare(*file->read());

  file->write();
  EXPECT_EQ(stored_items(path), items);
  commit_pages(700);
  expected.compare(*file->read());
}

TEST_F(Staging, ACheckpointRefusesToPublishChanges) {
  const auto refuses = [&](const std::function<void(WriteView&)>& change) {
    const auto view = file->write();
    view->begin_staging();
    change(*view);
    return throws_error(ErrorCode::misuse, "only what is staged", [&] { view->checkpoint(); });
  };
  EXPECT_TRUE(refuses([](WriteView& view) { view.pages().write(PageNumber{2}); }));
  EXPECT_TRUE(refuses([](WriteView& view) { view.pages().free(PageNumber{2}); }));
  EXPECT_TRUE(refuses([](WriteView& view) { view.erase_blocks(first_index); }));
  expected.compare(*file->read());
}

TEST_F(Staging, ThreadsReserveDistinctPages) {
  const auto view = file->write();
  view->begin_staging();
  std::vector<PageNumber> reserved(1000);
  std::jthread other([&] {
    for (PageNumber& number : reserved) number = view->reserve_page();
  });
  expected.stage_pages(*view, 500);
  view->checkpoint();
  other.join();
  for (const PageNumber number : reserved) EXPECT_TRUE(expected.pages.emplace(number, 0).second);
}

TEST_F(Staging, ThreadsThatWriteWaitAcrossCheckpoints) {
  auto view = file->write();
  std::vector<std::byte> seen;
  std::jthread next([&] { seen = BufferManager(path, creating).write()->catalog(); });
  stage(*view).set_catalog(*view, noise(9, 9));
  view->commit();
  next.join();
  EXPECT_TRUE(seen == noise(9, 9));
}

TEST_F(Staging, ProcessesThatWriteWaitAcrossCheckpoints) {
  test::ChildProcess next([&](const test::Line& parent) {
    BufferManager own(path, creating);
    parent.receive();
    parent.send();
    EXPECT_TRUE(own.write()->catalog() == noise(9, 9));
  });
  auto view = file->write();
  next.send();
  next.receive();
  stage(*view).set_catalog(*view, noise(9, 9));
  view->commit();
  EXPECT_TRUE(next.succeeds());
}

}  // namespace
}  // namespace quadrille::storage
