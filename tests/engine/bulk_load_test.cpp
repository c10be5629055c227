#include "tests/engine/harness/fixture.hpp"

#include <cmath>
#include <numeric>
#include <string>

namespace quadrille::test {
namespace {

constexpr std::size_t least_memory = 1 << 20;

class SpilledLoad : public VariantTest {
 protected:
  void load(const Records& records, IfExists mode) {
    BulkLoader loader(
        database(), index_name, options(),
        {.if_exists = mode, .memory_bytes = least_memory, .threads = random.pick({1U, 3U})});
    for (const Record& record : records) add(loader, record);
    ASSERT_EQ(loader.finish(), records.size());
  }
};

TEST_P(SpilledLoad, AgreesWithTheOracleAndTakesAppendsAndEdits) {
  Sampler sampler(options(), random);
  Records records = sampler.records(std::max<std::size_t>(lengthened(24'000), 3000));
  // A textbook tree of sorted points is a path, which takes quadratic time to build.
  if (options().balance == Balance::none) random.shuffle(records);
  const auto middle = records.begin() + std::ssize(records) * 2 / 3;
  load({records.begin(), middle}, IfExists::fail);
  ASSERT_TRUE(is_sound(database()));
  load({middle, records.end()}, IfExists::append);

  Oracle oracle(options(), records);
  const Index index = edit([&](WritableIndex& writable) {
    for (int i = 0; i < 100; ++i) {
      const Id erased = records[random.below(records.size())].id;
      ASSERT_EQ(writable.erase(erased), oracle.erase(erased));
      const Record added = sampler.record(sampler.id());
      put(writable, added);
      oracle.put(added);
    }
  });
  EXPECT_TRUE(answers_agree(index, oracle, sampler, random, 2));
}

TEST_P(SpilledLoad, NearlyAllInOneSpot) {
  const auto record_at = [&](Id id, double value) {
    const Point point(std::vector<double>(options().dimensions, value));
    return Record{{id, point, options().shape == Shape::box ? point : Point{}}, {}};
  };
  Records records;
  for (Id id = 0; id < 50'000; ++id) {
    records.push_back(record_at(id, id % 1000 == 0 ? random.real(-80, 80) : 2.5));
  }
  random.shuffle(records);
  load(records, IfExists::fail);
  const Point spot = record_at(0, 2.5).point;
  EXPECT_EQ(read().count(Box{spot, spot}), 49'950);
  EXPECT_EQ(ids_of(read().nearest(spot, 3)), (Ids{1, 2, 3}));
}

Variants spilled_variants() {
  Variants variants = every_kind();
  variants.push_back({{.kind = Kind::pr, .dimensions = 3, .shape = Shape::box}});
  variants.push_back({{.kind = Kind::dynamic, .space = Space::geographic, .leaf_capacity = 2}});
  variants.push_back({{.kind = Kind::compressed, .dimensions = 3, .leaf_capacity = 1}});
  variants.push_back({{.kind = Kind::bintree, .dimensions = 5}});
  variants.push_back({{.kind = Kind::kd, .dimensions = 8, .leaf_capacity = 4}});
  return variants;
}

QUADRILLE_TEST_OVER(SpilledLoad, spilled_variants());

class LoadMemory : public VariantTest {
 protected:
  /// Loads a million points with shuffled ids, whose bare records take 24 MB.
  void expect_near_the_budget(const std::function<Point(Id)>& place_of) {
    const std::size_t before = heap_bytes().value();
    std::size_t peak = before;
    const auto measure = [&](double) {
      peak = std::max(peak, heap_bytes().value());
      return true;
    };
    constexpr Id count = 1'000'000;
    BulkLoader loader(database(), index_name, options(),
                      {.memory_bytes = 2 * least_memory, .threads = 1, .progress = measure});
    for (Id i = 0; i < count; ++i) {
      const Id id = i * 618'033 % count;
      loader.add(id, place_of(id));
      if (i % 50'000 == 0) measure(0);
    }
    loader.finish();
    // A worker's subtree and the store's batch come on top of the budget.
    EXPECT_LT(peak - before, 16 * least_memory);
  }

  void SetUp() override {
    if (!heap_bytes()) GTEST_SKIP() << "this allocator does not tell its size";
  }
};

TEST_P(LoadMemory, StaysNearTheBudget) {
  expect_near_the_budget([](Id id) {
    const Id row = id / 1000;
    return Point{static_cast<double>(id % 1000), static_cast<double>(row)};
  });
  EXPECT_EQ(read().count(Box{{10, 10}, {19, 19}}), 100);
}

TEST_P(LoadMemory, AlsoWhenEachLevelShedsAFewPoints) {
  expect_near_the_budget([&](Id) {
    const double side = std::ldexp(1, -random.integer(0, 900));
    return Point{random.real(0, side), random.real(0, side)};
  });
}

QUADRILLE_TEST_OVER(LoadMemory, of_kinds({Kind::pr, Kind::dynamic, Kind::kd}));

class Loads : public EngineTest {
 protected:
  /// Feeds a load of the index, which must leave it as it was and no page or file behind.
  testing::AssertionResult fails_cleanly(ErrorCode code, const LoadOptions& load,
                                         const Records& records,
                                         std::initializer_list<std::string_view> words = {}) {
    const Records old = square_grid(20);
    build({}, old);
    const std::size_t pages = index_pages();
    testing::AssertionResult result = fails(
        code,
        [&] {
          BulkLoader loader(database(), index_name, {}, load);
          for (const Record& record : records) add(loader, record);
          loader.finish();
        },
        words);
    EXPECT_TRUE(is_sound(database()));
    EXPECT_TRUE(records_agree(edit([](WritableIndex& index) {
                                index.put(0, {0, 0});
                              }),
                              Oracle({}, old)));
    EXPECT_EQ(index_pages(), pages);
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(directory.path()), {}), 2);
    return result;
  }

  static Records fresh_records(std::size_t side) {
    Records records = square_grid(side);
    for (Record& record : records) record.id += 1000;
    return records;
  }
};

TEST_F(Loads, ARepeatedIdChangesNothing) {
  for (const std::size_t side : {3, 250}) {
    for (const IfExists mode : {IfExists::replace, IfExists::append}) {
      const LoadOptions load{.if_exists = mode, .memory_bytes = least_memory};
      Records records = fresh_records(side);
      records.push_back(at(1004, {-1, -1}));
      EXPECT_TRUE(fails_cleanly(ErrorCode::already_exists, load, records, {"1004"}));
      if (mode != IfExists::append) continue;
      records.back().id = 77;
      EXPECT_TRUE(fails_cleanly(ErrorCode::already_exists, load, records, {"77"}));
    }
  }
}

TEST_F(Loads, CancellingAtAnyReportChangesNothing) {
  const Records records = fresh_records(250);
  std::vector<double> shares;
  LoadOptions load{.if_exists = IfExists::replace, .memory_bytes = least_memory};
  load.progress = [&](double share) { return shares.push_back(share), true; };
  BulkLoader loader(database(), index_name, {}, load);
  for (const Record& record : records) add(loader, record);
  loader.finish();
  ASSERT_GT(shares.size(), 2);
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_GE(shares.front(), 0);
  EXPECT_LE(shares.back(), 1);

  for (const double limit : {shares.front(), shares[shares.size() / 2], shares.back()}) {
    load.progress = [&](double share) { return share < limit; };
    EXPECT_TRUE(fails_cleanly(ErrorCode::cancelled, load, records)) << limit;
  }
}

TEST_F(Loads, AnUnusableScratchDirectoryIsNamed) {
  const LoadOptions load{.if_exists = IfExists::replace,
                         .memory_bytes = least_memory,
                         .scratch_directory = path() / "scratch"};
  EXPECT_TRUE(fails_cleanly(ErrorCode::io, load, fresh_records(250), {"test.qdb/scratch"}));
}

TEST_F(Loads, WhatWasAddedBeforeAFailureToSpillCanBeFinished) {
  build({}, square_grid(440));
  BulkLoader loader(database(), index_name, {},
                    {.if_exists = IfExists::append,
                     .memory_bytes = 4 * least_memory,
                     .scratch_directory = path() / "scratch"});
  Ids ids(200'000);
  std::iota(ids.begin(), ids.end(), 1'000'000);
  const std::vector<double> coordinates(2 * ids.size(), 0.5);
  EXPECT_TRUE(fails(ErrorCode::io, [&] {
    loader.add(999'999, {1, 1});
    loader.add(ids, coordinates);
  }));
  const std::uint64_t added = loader.finish();
  EXPECT_EQ(read().size(), 440 * 440 + added);
  EXPECT_EQ(read().count(Ball{{0.5, 0.5}, 0}), added - 1);
}

TEST_F(Loads, ReadersSeeTheOldIndexUntilTheEnd) {
  build({}, square_grid(5));
  const auto look = [&](double) { return read().size() == 25; };
  BulkLoader loader(
      database(), index_name, {.kind = Kind::kd},
      {.if_exists = IfExists::replace, .memory_bytes = least_memory, .progress = look});
  for (const Record& record : square_grid(250)) add(loader, record);
  loader.set_metadata("source", "grid");
  EXPECT_EQ(loader.finish(), 62'500);
  EXPECT_EQ(read().info().options.kind, Kind::kd);
  EXPECT_EQ(read().metadata("source"), "grid");
}

TEST_F(Loads, ArraysAreAddedUpToTheFirstBadRecord) {
  BulkLoader loader(database(), index_name, {});
  const auto refused = [&](const Ids& ids, const std::vector<double>& coordinates) {
    return fails(ErrorCode::invalid_argument, [&] { loader.add(ids, coordinates); });
  };
  loader.add(Ids{5, 6}, std::vector<double>{1, 2, 3, 4});
  EXPECT_TRUE(refused({7, 8}, {1, 2, 3}));
  EXPECT_TRUE(refused({9, 10, 11}, {5, 6, not_a_number, 0, 7, 8}));
  EXPECT_EQ(loader.finish(), 3);
  EXPECT_TRUE(records_agree(read(), Oracle({}, {at(5, {1, 2}), at(6, {3, 4}), at(9, {5, 6})})));
  EXPECT_TRUE(fails(ErrorCode::misuse, [&] { loader.add(1, {1, 1}); }));
  EXPECT_TRUE(fails(ErrorCode::misuse, [&] { loader.finish(); }));
}

TEST_F(Loads, AnIndexThatAppearsMeanwhileIsNotOverwritten) {
  BulkLoader refusing(database(), index_name, {});
  BulkLoader appending(database(), index_name, {.dimensions = 3}, {.if_exists = IfExists::append});
  refusing.add(100, {1, 1});
  appending.add(100, {1, 1, 1});
  build({}, square_grid(3));
  EXPECT_TRUE(fails(ErrorCode::already_exists, [&] { refusing.finish(); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] { appending.finish(); }));
  EXPECT_EQ(read().size(), 9);
}

TEST_F(Loads, ASmallAppendCostsWhatItAdds) {
  build({}, square_grid(400));
  edit([](WritableIndex& index) { index.set_metadata("kept", "yes"); });
  const std::uint64_t writes = database().counters().writes;
  BulkLoader loader(database(), index_name, {}, {.if_exists = IfExists::append});
  for (Id id = 1'000'000; id < 1'000'005; ++id) loader.add(id, {random.real(0, 400), 7.5});
  loader.finish();
  EXPECT_LT(database().counters().writes - writes, index_pages() / 10);
  EXPECT_EQ(read().size(), 160'005);
  EXPECT_EQ(read().metadata("kept"), "yes");
}

}  // namespace
}  // namespace quadrille::test
