// Kinds of fault that users have reported against other spatial indexes. The large cases are
// scaled down; QUADRILLE_LENGTH=25 restores them.
#include "tests/engine/harness/fixture.hpp"

#include <cmath>
#include <fstream>
#include <numeric>
#include <sstream>
#include <string>

namespace quadrille::test {
namespace {

Box spot(const Point& point) { return {point, point}; }

Ids ids_from(Id first, std::size_t count) {
  Ids ids(count);
  std::iota(ids.begin(), ids.end(), first);
  return ids;
}

std::string bytes_of(const std::filesystem::path& file) {
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}

using Cases = VariantTest;

TEST_P(Cases, ManyEqualPoints) {
  const std::size_t count = std::max<std::size_t>(lengthened(2000), 500);
  std::vector<Point> points(count, {7.5, -2.25});
  points.resize(2 * count, {7.75, -2.25});
  Index index = build(numbered(points));
  EXPECT_EQ(index.count(spot({7.5, -2.25})), count);
  EXPECT_LE(statistics(index).leaves, 2);

  index = edit([](WritableIndex& writable) { EXPECT_TRUE(writable.erase(123)); });
  EXPECT_EQ(index.count(spot({7.5, -2.25})), count - 1);
  EXPECT_EQ(ids_of(index.nearest({7.7, -2.25}, 3)), ids_from(count + 1, 3));
  std::size_t asked = 0;
  const auto count_calls = [&](const Hit&) { return ++asked > 0; };
  EXPECT_EQ(ids_of(index.nearest({7.7, -2.25}, 3, {.filter = count_calls})),
            ids_from(count + 1, 3));
  EXPECT_LT(asked, 400);

  Ids ids = ids_from(1, 2 * count);
  random.shuffle(ids);
  const std::uint64_t rebuilt = database().counters().records_rebuilt;
  const std::uint64_t reads = page_reads([&] {
    index = edit([&](WritableIndex& writable) {
      for (const Id id : ids) ASSERT_EQ(writable.erase(id), id != 123);
    });
  });
  EXPECT_EQ(index.size(), 0);
  EXPECT_LT(reads + database().counters().records_rebuilt - rebuilt,
            12 * static_cast<double>(ids.size()) * std::log2(ids.size()));
}

TEST_P(Cases, PointsOnALine) {
  for (const bool swapped : {false, true}) {
    const auto point = [&](double x, double y) { return swapped ? Point{y, x} : Point{x, y}; };
    Records records;
    for (Id id = 0; id < 100 + lengthened(400); ++id) {
      records.push_back(at(id, point(-3, static_cast<double>(id))));
    }
    const Index index = build(records);
    EXPECT_EQ(sorted(index.search(Box{point(-3, 10), point(-3, 19)})), ids_from(10, 10));
    EXPECT_EQ(ids_of(index.nearest(point(0, 41.2), 1)), Ids{41});
  }
}

TEST_P(Cases, TiesDoNotDefeatTheMedian) {
  const bool is_balanced = options().balance != Balance::none;
  const std::size_t count = is_balanced ? lengthened(2000) : 300;
  std::vector<Point> points;
  for (std::size_t i = 1; i <= count; ++i) points.push_back({0, static_cast<double>(i)});
  for (std::size_t i = 1; i <= count; ++i) points.push_back({static_cast<double>(i), 0});
  const Index index = build(numbered(points));
  EXPECT_EQ(index.count(Box{{0, 0}, {0, infinity}}), count);
  EXPECT_EQ(index.count(Box{{0, 0}, {infinity, 0}}), count);
  if (is_balanced) {
    EXPECT_LE(statistics(index).height, 4 * std::log2(points.size()));
  }
}

TEST_P(Cases, NotANumber) {
  const auto offer = [](const auto& store) {
    store(at(1, {0, 0}));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument,
                      [&] {
                        store(at(2, {not_a_number, 4}));
                      },
                      {"nan"}));
    store(at(3, {2, 2}));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] { store(at(4, {5, infinity})); }, {"inf"}));
  };
  if (GetParam().filling == Filling::bulk) {
    BulkLoader loader(database(), index_name, options());
    offer([&](const Record& record) { add(loader, record); });
    EXPECT_EQ(loader.finish(), 2);
  } else {
    build({});
    edit([&](WritableIndex& index) { offer([&](const Record& record) { put(index, record); }); });
  }
  EXPECT_EQ(sorted(read().search(whole_plane)), (Ids{1, 3}));
}

TEST_P(Cases, FarOutliers) {
  std::vector<Point> points = {{3.4e38, -3.4e38}, {1e-300, 0}};
  points.resize(3000);
  for (std::size_t i = 2; i < points.size(); ++i)
    points[i] = {random.real(0, 1), random.real(0, 1)};
  Records records = numbered(points);
  random.shuffle(records);
  const Oracle oracle(options(), records);
  const Index index = build(records);
  EXPECT_EQ(index.search(spot({3.4e38, -3.4e38})), Ids{1});
  EXPECT_EQ(index.search(spot({1e-300, 0})), Ids{2});
  EXPECT_TRUE(region_agrees(index, oracle, Box{{0.4, 0.4}, {0.45, 0.45}}));
  EXPECT_TRUE(nearest_agrees(index, oracle, {{3e38, -3e38}, 3}));

  const auto reads_for = [&](const Box& box) {
    return page_reads([&] { EXPECT_FALSE(index.search(box).empty()); });
  };
  EXPECT_LT(2 * reads_for(spot(points[2])), reads_for({{0, 0}, {1, 1}}));

  edit([](WritableIndex& writable) {
    EXPECT_TRUE(fails(ErrorCode::invalid_argument,
                      [&] {
                        writable.put(0, {1.5e308, 0});
                      },
                      {"1.5e+308"}));
  });
}

TEST_P(Cases, NoMidpoint) {
  const std::vector<Point> spots = {{1, 0}, {1.0000000000000002, 0}, {1e6, 1e-20}, {1e6, 2e-20}};
  std::vector<Point> points;
  for (const Point& point : spots) points.insert(points.end(), 500, point);
  const Index index = build(numbered(points));
  for (std::size_t i = 0; i < spots.size(); ++i) {
    EXPECT_EQ(sorted(index.search(spot(spots[i]))), ids_from(1 + 500 * i, 500)) << spots[i];
    EXPECT_EQ(sorted(index.locate(spots[i]).ids), ids_from(1 + 500 * i, 500)) << spots[i];
  }
  EXPECT_EQ(index.count(spot({1, -0.0})), 500);
  EXPECT_EQ(sorted(index.locate({1, -0.0}).ids), ids_from(1, 500));
}

TEST_P(Cases, RadiusBoundary) {
  const Index index = build(numbered({{4, 9}, {7, 13}, {6, 12}}));
  EXPECT_EQ(index.search(Ball{{4, 9}, 0}), Ids{1});
  EXPECT_EQ(sorted(index.search(Ball{{4, 9}, 5})), (Ids{1, 2, 3}));

  const double reported = 3.605551275463989;  // Its square is under 13.
  EXPECT_EQ(index.nearest({4, 9}, 2).at(1), (Neighbor{3, reported}));
  EXPECT_EQ(sorted(index.search(Ball{{4, 9}, reported})), (Ids{1, 3}));
  EXPECT_EQ(ids_of(index.nearest({4, 9}, 3, {.max_distance = reported})), (Ids{1, 3}));
  EXPECT_EQ(index.search(Ball{{4, 9}, std::nextafter(reported, 0)}), Ids{1});
}

TEST_P(Cases, TiesGoById) {
  Records records = {at(10, {0, 2}), at(20, {0, -2}), at(30, {-2, 0}), at(40, {2, 0})};
  for (int order = 0; order < 4; ++order) {
    random.shuffle(records);
    EXPECT_EQ(ids_of(build(records).nearest({0, 0}, 2)), (Ids{10, 20}));
  }
}

TEST_P(Cases, HighLatitude) {
  const auto near = build_geographic(numbered({{12, 70}, {10, 71}})).nearest({10, 70}, 2);
  ASSERT_EQ(ids_of(near), (Ids{1, 2}));
  EXPECT_NEAR(near[0].distance, 76'060, 5);
  EXPECT_NEAR(near[1].distance, 111'200, 5);
}

TEST_P(Cases, Antimeridian) {
  const Index index = build_geographic(numbered({{-179.95, 0}, {179, 0}, {-179, 0}}));
  EXPECT_EQ(index.search(Ball{{179.95, 0}, 50e3}), Ids{1});
  EXPECT_EQ(sorted(index.search(Ball{{179.95, 0}, 110e3})), (Ids{1, 2}));
  EXPECT_EQ(index.search(Box{{179.5, -1}, {-179.5, 1}}), Ids{1});
}

TEST_P(Cases, Poles) {
  const Index index = build_geographic(numbered({{180, 89}, {0, 90}, {0, 84}}));
  EXPECT_EQ(sorted(index.search(Ball{{0, 88}, 350e3})), (Ids{1, 2}));
}

TEST_P(Cases, EraseThenAddAgain) {
  Records records;
  for (Id id = 1; id <= 12; ++id) records.push_back(at(id, {static_cast<double>(id), 0}));
  build(records);
  const Index index = edit([&](WritableIndex& writable) {
    for (int round = 0; round < 25; ++round) {
      for (Id id = 1; id <= 4; ++id) ASSERT_TRUE(writable.erase(id));
      for (Id id = 1; id <= 4; ++id) put(writable, records[id - 1]);
    }
    writable.put(3, {50, 50});
  });
  EXPECT_EQ(sorted(index.search(whole_plane)), ids_from(1, 12));
  EXPECT_EQ(index.count(spot({3, 0})), 0);
  EXPECT_EQ(index.search(spot({50, 50})), Ids{3});
}

TEST_P(Cases, SettingsAreKept) {
  Variant variant = GetParam();
  if (options().balance != Balance::vtmr) variant.options.dimensions = 3;
  const Record record = at(1, variant.options.dimensions == 3 ? Point{1, 2, 3} : Point{1, 2});
  const IndexOptions stored = build(variant, {record}).info().options;
  EXPECT_GT(stored.leaf_capacity, 0);
  if (options().leaf_capacity == 0) variant.options.leaf_capacity = stored.leaf_capacity;
  EXPECT_EQ(stored, variant.options);

  reopen({});
  EXPECT_EQ(read().info().options, stored);
  EXPECT_EQ(read().get(1), record);

  reopen();
  const IndexOptions other{.kind = stored.kind == Kind::kd ? Kind::pr : Kind::kd};
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] {
    BulkLoader(database(), index_name, other, {.if_exists = IfExists::append});
  }));
}

TEST_P(Cases, ASecondLoad) {
  Records records = square_grid(28);
  random.shuffle(records);
  records.resize(730);
  build({records.begin(), records.begin() + 700});
  EXPECT_TRUE(fails(ErrorCode::already_exists,
                    [&] { BulkLoader(database(), index_name, options()); }, {index_name}));
  EXPECT_EQ(read().size(), 700);

  BulkLoader loader(database(), index_name, options(), {.if_exists = IfExists::append});
  for (std::size_t i = 700; i < records.size(); ++i) add(loader, records[i]);
  EXPECT_EQ(loader.finish(), 30);
  const Oracle oracle(options(), records);
  EXPECT_TRUE(records_agree(read(), oracle));
  EXPECT_TRUE(region_agrees(read(), oracle, Ball{{9, 9}, 7}));
}

TEST_P(Cases, ReadOnlyPlace) {
  using std::filesystem::perms;
  build(square_grid(12));
  const std::filesystem::path place = directory / "place";
  std::filesystem::create_directory(place);
  database().seal(place / "sealed");
  std::filesystem::copy_file(path(), place / "plain");
  for (const char* name : {"sealed", "plain"})
    std::filesystem::permissions(place / name, perms{0444});
  std::filesystem::permissions(place, perms{0555});

  for (const bool is_plain : {false, true}) {
    const std::filesystem::path file = place / (is_plain ? "plain" : "sealed");
    const std::string before = bytes_of(file);
    const Snapshot snapshot = Database::open(file, {.immutable = is_plain}).read();
    EXPECT_EQ(ids_of(snapshot.index(index_name).nearest({3.2, 1.9}, 1)), Ids{27});
    EXPECT_TRUE(bytes_of(file) == before);
  }
  // Permissions do not bind root, so look for a lock file too.
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(place), {}), 2);
  std::filesystem::permissions(place, perms{0755});
}

TEST_P(Cases, TheFileDoesNotOnlyGrow) {
  std::vector<Point> points(std::max<std::size_t>(lengthened(300), 300));
  for (Point& point : points) point = {random.real(0, 1), random.real(0, 1)};
  const Records records = numbered(points);
  build({options(), Filling::bulk}, records);
  const std::uint64_t fresh = std::filesystem::file_size(path());

  build(records);
  std::uint64_t settled = 0;
  for (int round = 1; round <= 8; ++round) {
    edit([](WritableIndex& index) { index.erase(whole_plane); });
    edit([&](WritableIndex& index) {
      for (const Record& record : records) put(index, record);
    });
    if (round == 4) settled = std::filesystem::file_size(path());
  }
  EXPECT_LE(std::filesystem::file_size(path()), settled + settled / 5);

  database().compact(directory / "compact.qdb");
  EXPECT_LE(std::filesystem::file_size(directory / "compact.qdb"), fresh + fresh / 10);
}

QUADRILLE_TEST_OVER(Cases, with_both_fillings(with_capacities(every_kind(), {1, 0})));

}  // namespace
}  // namespace quadrille::test
