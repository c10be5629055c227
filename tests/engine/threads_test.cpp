// One snapshot under many threads.
#include "tests/engine/harness/fixture.hpp"

#include <atomic>
#include <stdexcept>
#include <thread>

namespace quadrille::test {
namespace {

constexpr std::size_t grid_side = 100;

Records shuffled_grid(Random& random) {
  Records records = square_grid(grid_side);
  random.shuffle(records);
  return records;
}

/// Eight threads ask for neighbours in the grid, until `meanwhile` has returned.
void read_in_parallel(const Index& index, Random& random, const std::function<void()>& meanwhile) {
  std::vector<std::jthread> readers(8);
  for (std::jthread& reader : readers) {
    reader =
        std::jthread([&index, own = Random(random.bits())](const std::stop_token& stop) mutable {
          for (int round = 0; round < 100 || (round < 1000 && !stop.stop_requested()); ++round) {
            const Id id = own.below(grid_side * grid_side);
            const Id row = id / grid_side;
            const Point point{static_cast<double>(id % grid_side), static_cast<double>(row)};
            ASSERT_EQ(ids_of(index.nearest({point[0] + 0.3, point[1] - 0.3}, 1)), Ids{id});
            ASSERT_EQ(index.search(Ball{point, 0.5}), Ids{id});
            ASSERT_EQ(std::ranges::count(index.locate(point).ids, id), 1);
            if (round % 8 == 0) {
              ASSERT_EQ(index.get(id), at(id, point));
            }
          }
        });
  }
  meanwhile();
}

using ReaderThreads = VariantTest;

TEST_P(ReaderThreads, ShareASnapshotWhileAWriterCommits) {
  build(shuffled_grid(random));
  reopen({.mode = Mode::read_write, .buffer_bytes = 128 << 10});
  const Snapshot snapshot = database().read();
  read_in_parallel(snapshot.index(index_name), random, [&] {
    for (int round = 0; round < 5; ++round) {
      edit([&](WritableIndex& index) {
        for (int i = 0; i < 20; ++i) {
          index.put(random.below(grid_side * grid_side), {random.real(0, 99), random.real(0, 99)});
        }
      });
    }
  });
}

QUADRILLE_TEST_OVER(ReaderThreads, with_both_fillings(with_capacities(every_kind(), {1, 0})));

using SharedThreads = EngineTest;

TEST_F(SharedThreads, ReadACompressedFileThroughASmallBudget) {
  build({}, shuffled_grid(random));
  database().seal(directory / "sealed", {.zstd = true});
  const Database sealed = Database::open(directory / "sealed", {.buffer_bytes = 64 << 10});
  const Snapshot snapshot = sealed.read();
  read_in_parallel(snapshot.index(index_name), random, [] {});
  EXPECT_GT(sealed.counters().evictions, 0);
}

TEST_F(SharedThreads, AFiltersExceptionLeavesABatch) {
  const Index index = build({}, shuffled_grid(random));
  std::atomic<int> calls = 0;
  const auto fail_later = [&](const Hit&) {
    if (++calls > 3000) throw std::domain_error("the caller's own");
    return true;
  };
  const std::vector<double> points(20'000, 7.5);
  EXPECT_THROW((void)index.nearest_batch(points, 1, {.filter = fail_later}, 4), std::domain_error);
  EXPECT_EQ(index.nearest_batch(points, 1, {}, 4).values.size(), 10'000);
}

TEST_F(SharedThreads, AWritableIndexBelongsToItsThread) {
  build({}, square_grid(3));
  const Index index = edit([](WritableIndex& writable) {
    std::jthread([&] {
      EXPECT_TRUE(fails(ErrorCode::misuse, [&] { writable.put(100, {1, 1}); }, {"thread"}));
      EXPECT_TRUE(fails(ErrorCode::misuse, [&] { (void)writable.count(whole_plane); }));
    }).join();
    writable.put(101, {9, 9});
    const std::vector<double> points(4000, 8);
    EXPECT_EQ(writable.nearest_batch(points, 1, {}, 4).values.back().id, 101);
  });
  EXPECT_EQ(index.size(), 10);
}

TEST_F(SharedThreads, AStrangerIsRefusedThroughoutTheOwnersCommit) {
  build({}, square_grid(3));
  for (Id id = 100; id < 120; ++id) {
    WriteTransaction transaction = database().write();
    WritableIndex index = transaction.index(index_name);
    std::atomic<bool> started = false;
    const std::jthread stranger([&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); started = true) {
        EXPECT_TRUE(fails(ErrorCode::misuse, [&] { (void)index.count(whole_plane); }));
        EXPECT_TRUE(fails(ErrorCode::misuse, [&] { transaction.commit(); }));
      }
    });
    index.put(id, {9, 9});
    while (!started) std::this_thread::yield();
    transaction.commit();
  }
  EXPECT_EQ(database().read().index(index_name).size(), 29);
}

using WorkerThreads = EngineTest;

TEST_F(WorkerThreads, AddLongArraysUpToTheFirstBadRecord) {
  constexpr std::size_t count = 60'000;
  constexpr std::size_t wrapped = 35'000;
  constexpr std::size_t bad = 50'000;
  const IndexOptions options{.space = Space::geographic};
  Ids ids;
  std::vector<double> coordinates;
  Records expected;
  for (std::size_t i = 0; i < count; ++i) {
    const Point point{i == wrapped ? -160 : random.real(-180, 180), random.real(-90, 90)};
    ids.push_back(i * 7919 % count);
    coordinates.insert(coordinates.end(),
                       {i == wrapped ? 200 : point[0], i == bad ? 91 : point[1]});
    if (i != bad) expected.push_back(at(ids.back(), point));
  }
  for (const std::size_t mebibytes : {1, 16}) {
    BulkLoader loader(
        database(), index_name, options,
        {.if_exists = IfExists::replace, .memory_bytes = mebibytes << 20, .threads = 3});
    const auto add_rows = [&](std::size_t begin, std::size_t end) {
      loader.add(std::span(ids).subspan(begin, end - begin),
                 std::span(coordinates).subspan(2 * begin, 2 * (end - begin)));
    };
    add_rows(0, 34'000);
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] { add_rows(34'000, count); }, {"91"}));
    add_rows(bad + 1, count);
    EXPECT_EQ(loader.finish(), count - 1);
    EXPECT_TRUE(records_agree(read(), Oracle(options, expected)));
  }
}

TEST_F(WorkerThreads, RewriteTheBlocksOfAScatteredCommit) {
  constexpr Id count = 40'000;
  const auto anywhere = [&] { return Point{random.real(0, 1), random.real(0, 1)}; };
  Records records;
  for (Id id = 0; id < count; ++id) records.push_back(at(10 + 2 * id, anywhere()));
  build({}, records);
  Oracle oracle({}, records);
  const Index index = edit([&](WritableIndex& writable) {
    const auto erase = [&](Id id) { ASSERT_EQ(writable.erase(id), oracle.erase(id)); };
    const auto set = [&](const Record& record) { put(writable, record), oracle.put(record); };
    // Blocks lose their first records, vanish, gain ids below all others, and overflow.
    for (Id id = 20'000; id < 22'000; ++id) erase(id);
    set(at(1, anywhere()));
    for (int i = 0; i < 1000; ++i) {
      erase(random.below(2 * count));
      set(at(random.below(2 * count), anywhere()));
    }
    for (Id id = 50'001; id < 50'400; id += 2)
      set(at(id, anywhere(), std::to_string(random.bits())));
  });
  EXPECT_TRUE(records_agree(index, oracle));
}

}  // namespace
}  // namespace quadrille::test
