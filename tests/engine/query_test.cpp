// Filters, laziness, batches and streams.
#include "tests/engine/harness/fixture.hpp"

#include <stdexcept>
#include <string>

namespace quadrille::test {
namespace {

class Queries : public VariantTest {
 protected:
  /// Ids that say nothing of place, each with its id as payload.
  Records scattered(std::size_t count) {
    Records records;
    for (Id id = 0; id < count; ++id) {
      records.push_back(at(id, {random.real(-50, 50), random.real(-50, 50)}, std::to_string(id)));
    }
    return records;
  }
};

TEST_P(Queries, AnEmptyIndexFindsNothing) {
  const Index index = build({});
  EXPECT_EQ(index.search(whole_plane), Ids{});
  EXPECT_EQ(index.nearest({0, 0}, 3).size(), 0);
  EXPECT_FALSE(index.by_distance({0, 0}).next());
  EXPECT_EQ(index.locate({1, 2}).ids, Ids{});
  EXPECT_FALSE(index.info().bounds);
  EXPECT_FALSE(index.greatest_id());
  EXPECT_EQ(statistics(index).leaves, 0);
  const std::vector<double> box = {0, 0, 1, 1};
  EXPECT_EQ(index.nearest_batch(box, 3).offsets, (std::vector<std::size_t>{0, 0, 0}));
  EXPECT_EQ(index.count_batch(box), std::vector<std::uint64_t>{0});
}

TEST_P(Queries, AHugeKReturnsEverythingAndAllocatesNothingByIt) {
  const Records records = scattered(700);
  const Index index = build(records);
  const std::size_t huge = std::numeric_limits<std::size_t>::max();
  EXPECT_TRUE(nearest_agrees(index, Oracle(options(), records), {{3, 4}, huge}));
  EXPECT_LT(index.nearest({3, 4}, huge).capacity(), 4 * records.size());
  EXPECT_EQ(index.nearest_batch(std::vector<double>{1, 2, 3, 4}, huge).values.size(), 1400);
  EXPECT_EQ(index.nearest({3, 4}, 0).size(), 0);
  EXPECT_EQ(index.nearest_batch(std::vector<double>{1, 2}, 0).offsets,
            (std::vector<std::size_t>{0, 0}));
  EXPECT_EQ(index.count(Ball{{3, 4}, infinity}), records.size());
}

TEST_P(Queries, ASmallFileThatIsMostlyOnePathIsNotTakenForACycle) {
  Records records = square_grid(14);
  records.push_back(at(1000, {1e150, 1e150}));
  EXPECT_EQ(build(records).nearest({0.5, 0.5}, 1000).size(), records.size());
}

TEST_P(Queries, AGeographicBoxWhollyAtInfinityIsRefused) {
  const Index index = build_geographic(numbered({{180, 0}, {0, 90}}));
  for (const Box& box : {Box{{infinity, -1}, {infinity, 1}}, Box{{0, infinity}, {1, infinity}}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] { (void)index.count(box); }, {"infinity"}));
  }
}

TEST_P(Queries, AFilterReachesPayloadsAndSeesOnlyNearRecords) {
  const Records records = scattered(10'000);
  const Index index = build(records);
  std::size_t asked = 0;
  const auto ends_in_seven = [&](const Hit& hit) {
    ++asked;
    return hit.payload().back() == '7';
  };
  const std::vector<Neighbor> found = index.nearest({1, 1}, 5, {.filter = ends_in_seven});
  EXPECT_LT(asked, records.size() / 10);

  std::vector<Neighbor> expected = index.nearest({1, 1}, records.size());
  std::erase_if(expected, [](const Neighbor& neighbor) { return neighbor.id % 10 != 7; });
  expected.resize(5);
  EXPECT_EQ(found, expected);
  EXPECT_EQ(index.nearest({1, 1}, 5, {.filter = [](const Hit&) { return false; }}).size(), 0);
}

TEST_P(Queries, WorkFollowsTheAnswerAndNotTheIndex) {
  const Index index = build(scattered(60'000));
  const std::uint64_t scan =
      page_reads([&] { EXPECT_EQ(index.search(whole_plane).size(), 60'000); });
  const auto walk = [&](int count, const NearestOptions& narrowed) {
    return page_reads([&] {
      NeighborRange range = index.by_distance({1, 1}, narrowed);
      for (int i = 0; i < count; ++i) ASSERT_TRUE(range.next());
    });
  };
  EXPECT_LT(walk(3, {}), scan / 10);
  EXPECT_GT(walk(20'000, {}), scan / 10);
  EXPECT_LT(walk(3, {.region = Box{{40, 40}, {45, 45}}}), scan / 10);

  // A count reads only along its region's edge.
  for (const Region& region :
       std::vector<Region>{Box{{-60, -60}, {49, 60}}, Ball{{0, 0}, 69}, HalfSpace{{1, 1}, 90},
                           Polygon({{-60, -60}, {140, -60}, {-60, 140}})}) {
    EXPECT_LT(page_reads([&] { EXPECT_GT(index.count(region), 50'000); }), scan / 4);
  }
  EXPECT_EQ(database().counters().blocks_inflated, 0);
}

TEST_P(Queries, CallbacksCanStopThrowAndQuery) {
  const Records records = scattered(1000);
  const Index index = build(records);
  int calls = 0;
  const auto stop_at_third = [&](const auto&) { return ++calls % 3 != 0; };
  index.for_each(whole_plane, stop_at_third);
  index.for_each_record(whole_plane, stop_at_third);
  index.for_each_record(stop_at_third);
  EXPECT_EQ(calls, 9);

  const auto refuse = [](const auto&) -> bool { throw std::domain_error("the caller's own"); };
  EXPECT_THROW(index.for_each(whole_plane, refuse), std::domain_error);
  EXPECT_THROW(index.for_each_record(whole_plane, refuse), std::domain_error);
  EXPECT_THROW((void)index.nearest({0, 0}, 1, {.filter = refuse}), std::domain_error);

  Ids seen;
  const auto query_again = [&](const Hit& hit) {
    EXPECT_EQ(ids_of(index.nearest(hit.point, 1)), Ids{hit.id});
    EXPECT_EQ(index.search(hit.box()), Ids{hit.id});
    EXPECT_EQ(index.get(hit.id), records[hit.id]);
    seen.push_back(hit.id);
    return true;
  };
  index.for_each(Ball{{0, 0}, 40}, query_again);
  EXPECT_EQ(sorted(seen), sorted(index.search(Ball{{0, 0}, 40})));
  EXPECT_EQ(index.nearest({0, 0}, 20, {.filter = query_again}), index.nearest({0, 0}, 20));
}

QUADRILLE_TEST_OVER(Queries, every_kind());

using Streams = EngineTest;

TEST_F(Streams, PayloadsComeInBoundedMemoryWithFewInflations) {
  const Id count = 400'000;
  {
    BulkLoader loader(database(), index_name, {});
    for (Id id = 0; id < count; ++id) {
      loader.add(id, {random.real(0, 1), random.real(0, 1)},
                 std::to_string(id) + std::string(100, '.'));
    }
    loader.finish();
  }
  reopen({.buffer_bytes = 256 << 10});
  const std::size_t before = heap_bytes().value_or(0);
  std::size_t peak = before;
  Id hits = 0;
  read().for_each_record(whole_plane, [&](const Record& record) {
    if (++hits % 10'000 == 0) peak = std::max(peak, heap_bytes().value_or(0));
    return record.payload.starts_with(std::to_string(record.id));
  });
  EXPECT_EQ(hits, count);
  EXPECT_LT(peak - before, count * 100 / 2);
  EXPECT_GT(database().counters().blocks_inflated, 0);
  EXPECT_LT(database().counters().blocks_inflated, count / 10);
}

using BatchThreads = VariantTest;

TEST_P(BatchThreads, AnswerAsSingleQueriesDoInTheCallersOrder) {
  // Enough queries to share out, but not in many dimensions, where they are slow.
  std::vector<Box> boxes(options().dimensions == 2 ? 2100 : 100);
  Sampler sampler(options(), random);
  const Index index = build(sampler.records(250));
  std::vector<double> corners;
  std::vector<double> points;
  for (Box& box : boxes) {
    box = sampler.box();
    points.insert(points.end(), box.min.begin(), box.min.end());
    corners.insert(corners.end(), box.min.begin(), box.min.end());
    corners.insert(corners.end(), box.max.begin(), box.max.end());
  }
  const NearestOptions narrowed{.region = sampler.box(),
                                .filter = [](const Hit& hit) { return hit.id % 2 == 0; }};
  const auto copy = [](auto values) { return std::vector(values.begin(), values.end()); };
  const unsigned threads = random.pick({0U, 1U, 3U});
  const std::size_t k = random.pick({1, 4});
  const Batch<Neighbor> near = index.nearest_batch(points, k, {}, threads);
  const Batch<Neighbor> narrow = index.nearest_batch(points, k, narrowed, threads);
  const Batch<Id> found = index.search_batch(corners, threads);
  const std::vector<std::uint64_t> counts = index.count_batch(corners, threads);
  for (const std::size_t size : {near.size(), narrow.size(), found.size(), counts.size()}) {
    ASSERT_EQ(size, boxes.size());
  }
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    ASSERT_EQ(copy(near[i]), index.nearest(boxes[i].min, k)) << boxes[i];
    ASSERT_EQ(copy(narrow[i]), index.nearest(boxes[i].min, k, narrowed)) << boxes[i];
    ASSERT_EQ(sorted(copy(found[i])), sorted(index.search(boxes[i]))) << boxes[i];
    ASSERT_EQ(counts[i], found[i].size()) << boxes[i];
  }
  EXPECT_EQ(index.search_batch(std::span<const double>(), threads).size(), 0);

  std::vector<Region> regions(boxes.begin(), boxes.end());
  for (std::size_t i = 0; i < boxes.size(); i += 2) regions[i] = Ball{boxes[i].min, 1};
  const Batch<Id> in_regions = index.search_batch(regions, threads);
  const std::vector<std::uint64_t> region_counts = index.count_batch(regions, threads);
  ASSERT_EQ(in_regions.size(), regions.size());
  for (std::size_t i = 0; i < regions.size(); ++i) {
    ASSERT_EQ(sorted(copy(in_regions[i])), sorted(index.search(regions[i]))) << boxes[i];
    ASSERT_EQ(region_counts.at(i), in_regions[i].size()) << boxes[i];
  }
}

QUADRILLE_TEST_OVER(BatchThreads, every_index());

}  // namespace
}  // namespace quadrille::test
