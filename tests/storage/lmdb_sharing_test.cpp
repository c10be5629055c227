// The ways in which threads and processes can defeat LMDB's locks.
#include "tests/storage/fixture.hpp"
#include "tests/support/child_process.hpp"

#include <fcntl.h>

#include <atomic>
#include <thread>

namespace quadrille::storage {
namespace {

class Sharing : public StorageTest {
 protected:
  Sharing() { commit_pages(50); }

  /// Often enough for LMDB to reuse every page that no reader holds.
  void churn() {
    for (std::uint64_t stamp = 1; stamp <= 10; ++stamp) commit_stamp(stamp);
  }

  void churn_in_another_process() {
    EXPECT_TRUE(test::succeeds_in_child([&] {
      file = std::make_unique<BufferManager>(path, creating);
      churn();
    }));
  }

  void expect_churn_to_reuse_space() {
    churn();
    const std::uint64_t size = file->file_bytes();
    churn();
    EXPECT_LT(file->file_bytes(), size + 50 * page_size);
  }
};

TEST_F(Sharing, OpeningAgainByAnyNameKeepsReadersSafe) {
  const auto snapshot = file->read();
  std::filesystem::create_symlink(path, directory / "link.qdb");
  for (const char* name : {"test.qdb", "link.qdb"}) BufferManager(directory / name, {}).read();
  BufferManager(path, {.immutable = true}).read();
  EXPECT_TRUE(throws_error(ErrorCode::not_a_database, "lock file",
                           [&] { BufferManager(directory / "test.qdb-lock", {}); }));
  path = directory / "link.qdb";
  churn_in_another_process();
  expected.compare(*snapshot);
  EXPECT_EQ(names_in(directory.path()), (Names{"link.qdb", "test.qdb", "test.qdb-lock"}));
}

TEST_F(Sharing, AFileOpenForReadingCanAlsoBeOpenedForWriting) {
  reopen({});
  BufferManager writable(path, creating);
  const auto view = writable.write();
  expected.restamp(*view, 5);
  view->commit();
  expected.compare(*file->read());
}

TEST_F(Sharing, AnIdleFileHoldsNoReader) {
  expected.compare(*file->read());
  churn_in_another_process();
  const std::uint64_t size = file->file_bytes();
  churn_in_another_process();
  EXPECT_LT(file->file_bytes(), size + 50 * page_size);
  EXPECT_EQ(stamp_of(*file->read(), PageNumber{1}), 10U);
}

TEST_F(Sharing, AKilledReaderStopsHoldingSpace) {
  test::ChildProcess reader([&](const test::Line& parent) {
    BufferManager own(path, {});
    const auto snapshot = own.read();
    parent.send();
    parent.receive();
  });
  ASSERT_TRUE(reader.receive());
  reader.kill();
  expect_churn_to_reuse_space();
}

TEST_F(Sharing, ThereAre1024Snapshots) {
  std::vector<std::unique_ptr<View>> snapshots(1024);
  for (auto& snapshot : snapshots) snapshot = file->read();
  EXPECT_TRUE(throws_error(ErrorCode::no_space, "too many snapshots", [&] { file->read(); }));
  snapshots.pop_back();
  expected.compare(*file->read());
}

TEST_F(Sharing, WhatAChildInheritsIsInert) {
  auto snapshot = file->read();
  const Expected before = expected;
  auto writer = file->write();
  expected.restamp(*writer, 77);
  writer->trim(0);
  EXPECT_TRUE(test::succeeds_in_child([&] {
    EXPECT_TRUE(throws_error(ErrorCode::misuse, "fork", [&] { file->read(); }));
    EXPECT_TRUE(throws_error(ErrorCode::misuse, "fork", [&] { file->write(); }));
    EXPECT_TRUE(throws_error(ErrorCode::misuse, "fork", [&] { snapshot->block_owners(); }));
    EXPECT_TRUE(throws_error(ErrorCode::misuse, "fork", [&] { writer->commit(); }));
    writer.reset();
    snapshot.reset();
    reopen();
    before.compare(*file->read());
  }));
  writer->commit();
  expected.compare(*file->read());
  churn();
  before.compare(*snapshot);
}

TEST_F(Sharing, AKilledWritersChildDoesNotKeepItsLock) {
  test::ChildProcess writer([&](const test::Line& parent) {
    BufferManager own(path, creating);
    const auto view = own.write();
    if (fork() == 0) parent.send();
    parent.receive();  // The grandchild waits here until the test hangs up.
    _exit(0);
  });
  ASSERT_TRUE(writer.receive());
  ASSERT_TRUE(writer.kill());
  commit_stamp(1);
  expected.compare(*file->read());
}

TEST_F(Sharing, NoDescriptorSurvivesExec) {
  int ours = 0;
  for (const std::string& name : names_in("/proc/self/fd")) {
    std::error_code closed;
    const auto target = std::filesystem::read_symlink("/proc/self/fd/" + name, closed);
    if (!target.filename().native().starts_with("test.qdb")) continue;
    ++ours;
    EXPECT_EQ(fcntl(std::stoi(name), F_GETFD), FD_CLOEXEC) << target;
  }
  EXPECT_GE(ours, 3);
}

TEST_F(Sharing, ANewFileDoesNotInheritADeletedOnesLockFile) {
  const auto snapshot = file->read();
  std::filesystem::remove(path);
  BufferManager successor(path, creating);
  Expected().compare(*successor.read());
  expected.compare(*snapshot);
}

TEST_F(Sharing, ASecondWriteOnOneThreadIsRefused) {
  const auto first = file->write();
  BufferManager again(path, creating);
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "already has", [&] { file->write(); }));
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "already has", [&] { again.write(); }));
  first->commit();
  again.write();
}

TEST_F(Sharing, ThreadsMayEndEachOthersWriters) {
  auto view = file->write();
  Expected(expected).restamp(*view, 1);
  view->trim(0);
  std::thread([&] { view.reset(); }).join();
  expected.compare(*file->read());

  std::thread([&] { view = file->write(); }).join();
  view.reset();
  commit_stamp(2);
  expected.compare(*file->read());
}

TEST_F(Sharing, ThreadsSeeWholeGenerationsBesideAWriter) {
  commit_stamp(file->read()->generation() + 1);
  std::atomic<bool> done = false;
  const auto read_until_done = [&] {
    while (!done && !HasFailure()) {
      const auto view = file->read();
      for (std::uint32_t number = 1; number <= 50; number += 7) {
        EXPECT_EQ(stamp_of(*view, PageNumber{number}), view->generation());
      }
    }
  };
  const std::jthread first(read_until_done);
  const std::jthread second(read_until_done);
  for (int i = 0; i < 100; ++i) {
    commit([&](WriteView& view) { expected.restamp(view, view.generation() + 1); });
  }
  done = true;
}

TEST_F(Sharing, ThreadsCreateOpenAndCloseOneFileAtOnce) {
  path = directory / "contested.qdb";
  std::vector<std::jthread> threads(4);
  for (auto& thread : threads) {
    thread = std::jthread([&] {
      for (int i = 0; i < 10; ++i) {
        BufferManager own(path, creating);
        const auto view = own.write();
        view->pages().allocate(PageType::leaf, first_index);
        view->commit();
      }
    });
  }
  threads.clear();
  EXPECT_EQ(BufferManager(path, {}).read()->page_limit(), 41U);
}

}  // namespace
}  // namespace quadrille::storage
