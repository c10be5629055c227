// The trees' bounds, shown by counting.
#include "tests/engine/harness/fixture.hpp"

#include <pthread.h>

#include <bit>
#include <cmath>

namespace quadrille::test {
namespace {

/// (2^-i, 2^-i), on which a quadtree is a path.
Records halving_points() {
  std::vector<Point> points(480);
  for (int i = 0; i < 480; ++i) points[i] = {std::ldexp(1, -i), std::ldexp(1, -i)};
  return numbered(points);
}

Records uniform_points(std::size_t count, Random& random) {
  std::vector<Point> points(count);
  for (Point& point : points) point = {random.real(-1, 1), random.real(-1, 1)};
  return numbered(points);
}

Records diagonal_points(std::size_t count) {
  std::vector<Point> points(count);
  for (std::size_t i = 0; i < count; ++i)
    points[i] = {static_cast<double>(i), static_cast<double>(i)};
  return numbered(points);
}

/// Runs `action` where a recursion as deep as a degenerate tree would overflow.
void on_a_small_stack(std::function<void()> action) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 512 << 10);
  pthread_t thread{};
  const auto run = [](void* argument) -> void* {
    EXPECT_NO_THROW((*static_cast<std::function<void()>*>(argument))());
    return nullptr;
  };
  ASSERT_EQ(pthread_create(&thread, &attributes, run, &action), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

class LevelHash : public VariantTest {
 protected:
  static void expect_few_probes(const Index& index, const std::vector<Point>& points) {
    const std::size_t limit = std::bit_width(statistics(index).height);  // floor(log2 H) + 1
    for (const Point& point : points) {
      const Location location = index.locate(point, LocateMethod::hash);
      ASSERT_EQ(location.method, LocateMethod::hash);
      ASSERT_LE(location.probes, limit) << point;
      ASSERT_EQ(location.cell, index.locate(point, LocateMethod::descent).cell) << point;
    }
  }
};

TEST_P(LevelHash, ProbesLogOfTheHeightAfterAnyUpdates) {
  Sampler sampler(options(), random);
  Records records = sampler.records(300);
  build(records);
  for (std::size_t round = 0; round < lengthened(6); ++round) {
    sampler.change_patterns();
    edit([&](WritableIndex& index) {
      for (Record& record : records) {
        if (random.one_in(3)) put(index, record = sampler.record(record.id));
        if (random.one_in(2)) index.erase(record.id);
      }
      std::vector<Point> points(100);
      for (Point& point : points) point = sampler.point();
      expect_few_probes(index, points);
    });
  }
}

TEST_P(LevelHash, ProbesLogOfTheHeightAsADeepTreeShrinks) {
  std::vector<Point> points(900);
  for (int i = 0; i < 900; ++i) {
    points[i] = Point(std::vector<double>(options().dimensions, std::ldexp(1, -i)));
  }
  const Index deep = build(numbered(points));
  EXPECT_GT(statistics(deep).height, 800);
  expect_few_probes(deep, points);

  const Index shallow = edit([](WritableIndex& index) {
    for (Id id = 1; id <= 900; ++id) {
      if (id < 400 || id > 406) index.erase(id);
    }
  });
  EXPECT_LE(statistics(shallow).height, 7);
  expect_few_probes(shallow, points);
}

QUADRILLE_TEST_OVER(LevelHash, with_both_fillings({{{.leaf_capacity = 1}},
                                                   {{.dimensions = 3, .leaf_capacity = 1}},
                                                   {{.leaf_capacity = 4}}}));

using Compressed = EngineTest;

TEST_F(Compressed, FingerTreeSearchesAPathInLogarithmicSteps) {
  const Records records = halving_points();
  for (const Filling filling : {Filling::bulk, Filling::puts}) {
    build({{.kind = Kind::compressed, .leaf_capacity = 1}, filling}, records);
    reopen();
    const Index index = read();
    const IndexStatistics numbers = statistics(index);
    EXPECT_EQ(numbers.height, records.size());
    EXPECT_GT(numbers.locator_bytes, 0);
    for (const Record& record : records) {
      const Location location = index.locate(record.point, LocateMethod::finger);
      ASSERT_EQ(location.method, LocateMethod::finger);
      ASSERT_EQ(location.ids, Ids{record.id});
      ASSERT_LE(location.probes, std::log2(numbers.nodes) + 2);
    }
    EXPECT_GE(index.locate(records.back().point, LocateMethod::descent).probes, numbers.nodes);
  }
}

TEST_F(Compressed, AStaleFingerTreeGivesWayToDescentUntilItIsRebuilt) {
  build({{.kind = Kind::compressed, .leaf_capacity = 1}}, halving_points());
  const auto method_for_new_point = [](const Index& index) {
    const Location location = index.locate({0.3, 0.7}, LocateMethod::finger);
    EXPECT_EQ(location.ids, Ids{1000});
    return location.method;
  };
  EXPECT_EQ(method_for_new_point(edit([](WritableIndex& index) {
              index.put(1000, {0.3, 0.7});
            })),
            LocateMethod::descent);
  EXPECT_EQ(method_for_new_point(edit([](WritableIndex& index) { index.refresh_locator(); })),
            LocateMethod::finger);
  const Index mostly_erased = edit([](WritableIndex& index) {
    for (Id id = 1; id <= 400; ++id) index.erase(id);
  });
  EXPECT_EQ(method_for_new_point(mostly_erased), LocateMethod::finger);
}

TEST_F(Compressed, SkipQuadtreeTakesAFewStepsALayer) {
  const Records records = halving_points();
  for (const Filling filling : {Filling::bulk, Filling::puts}) {
    build({{.kind = Kind::dynamic, .leaf_capacity = 1}, filling}, records);
    reopen();
    const Index index = read();
    const IndexStatistics numbers = statistics(index);
    EXPECT_EQ(numbers.height, records.size());
    EXPECT_GE(numbers.layers, 5);
    EXPECT_LE(numbers.layers, 24);
    std::size_t steps = 0;
    for (const Record& record : records) {
      const Location location = index.locate(record.point, LocateMethod::skip);
      ASSERT_EQ(location.method, LocateMethod::skip);
      ASSERT_EQ(location.ids, Ids{record.id});
      steps += location.probes;
    }
    EXPECT_LE(steps, 5 * numbers.layers * records.size());
  }
}

TEST_F(Compressed, HasFewerNodesThanPoints) {
  const IndexOptions options{.kind = Kind::compressed, .leaf_capacity = 1};
  EXPECT_LT(statistics(build({options}, halving_points())).nodes, 480);
  Sampler sampler(options, random);
  for (std::size_t round = 0; round < lengthened(40); ++round) {
    sampler.change_patterns();
    const Records records = sampler.records(1 + random.below(round % 2 == 0 ? 4 : 200));
    const Index index = build({options, random.pick({Filling::bulk, Filling::puts})}, records);
    ASSERT_LT(statistics(index).nodes, records.size());
  }
}

using Balanced = VariantTest;

TEST_P(Balanced, ABulkLoadIsAsLowAsABinaryTree) {
  const Records records = uniform_points(20'000, random);
  EXPECT_LE(statistics(build(records)).height, std::log2(records.size()) + 2);
}

TEST_P(Balanced, SortedPutsKeepItLowAndCheap) {
  const std::size_t many = options().balance == Balance::vtmr ? 10'000 : 100'000;
  const Records records = diagonal_points(std::max<std::size_t>(lengthened(many), 5000));
  const auto count = static_cast<double>(records.size());
  const double levels = std::log2(count);
  const std::uint64_t reads = page_reads([&] { build({options(), Filling::puts}, records); });
  EXPECT_LE(statistics(read()).height, 3 * levels);

  // A rebuild of m records costs m log m.
  EXPECT_GT(database().counters().records_rebuilt, 0);
  EXPECT_LE(database().counters().records_rebuilt, 3 * count * levels);
  EXPECT_LE(reads, 2 * count * levels * levels);
}

TEST_P(Balanced, ErasingTheRootAgainAndAgainIsCheap) {
  const Records records = uniform_points(20'000, random);
  build(records);
  Ids pivots;
  walk_tree(read(), [&](const TreeItem& item) {
    item.for_each_entry([&](const Entry& entry) { return pivots.push_back(entry.id), false; });
    return item.depth < 3;
  });
  const Index index = edit([&](WritableIndex& writable) {
    for (const Id id : pivots) ASSERT_TRUE(writable.erase(id));
  });
  EXPECT_EQ(index.count(whole_plane), records.size() - pivots.size());
  EXPECT_LT(database().counters().records_rebuilt, records.size());
}

Variants balanced_kinds() {
  Variants variants = of_kinds({Kind::point, Kind::kd});
  std::erase_if(variants,
                [](const Variant& variant) { return variant.options.balance == Balance::none; });
  return with_capacities(variants, {1, 0});
}

QUADRILLE_TEST_OVER(Balanced, balanced_kinds());

using Unbalanced = VariantTest;

TEST_P(Unbalanced, SortedRecordsMakeAPathThatOverflowsNoStack) {
  const std::size_t count = GetParam().filling == Filling::puts ? 20'000 : 2000;
  const Records records = diagonal_points(std::clamp<std::size_t>(lengthened(count), 200, 20'000));
  const Record& last = records.back();
  on_a_small_stack([&] {
    const Index index = build(records);
    EXPECT_EQ(statistics(index).height, records.size());
    std::size_t items = 0;
    walk_tree(index, [&](const TreeItem& item) { return item.depth == ++items; });
    EXPECT_EQ(items, records.size());
    EXPECT_TRUE(is_sound(database()));

    const Oracle oracle(options(), records);
    EXPECT_TRUE(region_agrees(index, oracle, Ball{last.point, 100}));
    EXPECT_TRUE(region_agrees(index, oracle, whole_plane));
    EXPECT_TRUE(nearest_agrees(index, oracle, {last.point, 3}));
    EXPECT_EQ(index.locate(last.point).ids, Ids{last.id});

    const Index shorter = edit([&](WritableIndex& writable) {
      EXPECT_TRUE(writable.erase(last.id));
      EXPECT_TRUE(writable.erase(1));
    });
    EXPECT_EQ(shorter.count(whole_plane), records.size() - 2);
  });
}

QUADRILLE_TEST_OVER(
    Unbalanced,
    with_both_fillings({{{.kind = Kind::point, .leaf_capacity = 1, .balance = Balance::none}},
                        {{.kind = Kind::kd, .leaf_capacity = 1, .balance = Balance::none}}}));

}  // namespace
}  // namespace quadrille::test
