// THIS FILE IS NEVER EDITED, ONLY ADDED TO. It uses every function, field and enumerator of the
// public API as a program would. If a change makes it fail, or fail to compile, that change breaks
// users: see docs/compatibility.md. What a release adds gets new tests at the end.

#include "tests/support/files.hpp"
#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <numbers>
#include <type_traits>
#include <utility>

namespace quadrille::test::api {
namespace {

using Ids = std::vector<Id>;
using Neighbors = std::vector<Neighbor>;
using Values = std::vector<std::uint32_t>;

constexpr double unbounded = std::numeric_limits<double>::infinity();

static_assert(std::is_same_v<Id, std::uint64_t>);
static_assert(std::is_base_of_v<std::runtime_error, Error>);
static_assert(std::input_iterator<NeighborRange::Iterator>);
static_assert(std::is_same_v<NeighborRange::Iterator::value_type, Neighbor>);
static_assert(std::is_same_v<NeighborRange::Iterator::difference_type, std::ptrdiff_t>);
static_assert(max_dimensions >= 8 && max_coordinate >= 1e150 && earth_radius == 6'371'008.8);
static_assert(max_name_bytes >= 255 && max_payload_bytes >= 16 << 20);
static_assert(max_metadata_bytes >= 1 << 20);

Ids ascending(std::span<const Id> found) {
  Ids ids(found.begin(), found.end());
  std::sort(ids.begin(), ids.end());
  return ids;
}

std::optional<ErrorCode> code_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.code();
  }
  return std::nullopt;
}

/// A database whose index "towns" holds, at one record a leaf:
///
///   1 (1, 1) "one"    2 (4, 5) "two"    3 (7, 1)    4 (7, 7)
class Api : public testing::Test {
 protected:
  Api() {
    WriteTransaction transaction = database.write();
    WritableIndex index = transaction.create_index("towns", {.leaf_capacity = 1});
    index.put(1, {1, 1}, "one");
    index.put(2, {4, 5}, "two");
    index.put(3, {7, 1});
    index.put(4, {7, 7});
    index.set_metadata("unit", "km");
    transaction.commit();
    snapshot = database.read();
    towns = snapshot.index("towns");
  }

  TemporaryDirectory directory;
  std::filesystem::path path = directory / "api.qdb";
  Database database = Database::open(path, {.mode = Mode::create});
  Snapshot snapshot{};
  Index towns;
};

TEST_F(Api, NamesAndVersions) {
  EXPECT_EQ(std::count(version().begin(), version().end(), '.'), 2);
  EXPECT_FALSE(instruction_set().empty());

  const auto names = [](auto... values) { return ((std::string(to_string(values)) + ' ') + ...); };
  EXPECT_EQ(names(Kind::pr, Kind::compressed, Kind::dynamic, Kind::bintree, Kind::point, Kind::kd),
            "pr compressed dynamic bintree point kd ");
  EXPECT_EQ(names(Balance::automatic, Balance::none, Balance::median, Balance::vtmr),
            "automatic none median vtmr ");
  EXPECT_EQ(names(Space::planar, Space::geographic, Shape::point, Shape::box, Shape::raster),
            "planar geographic point box raster ");
  EXPECT_EQ(names(LocateMethod::automatic, LocateMethod::descent, LocateMethod::hash,
                  LocateMethod::finger, LocateMethod::skip),
            "automatic descent hash finger skip ");
}

TEST_F(Api, Points) {
  const std::vector<double> coordinates{1, 2, 3};
  Point point{std::span(coordinates)};
  EXPECT_EQ(std::vector(point.begin(), point.end()), coordinates);
  point[2] = 9;
  EXPECT_EQ(std::as_const(point)[2], 9);
  EXPECT_EQ(*point.data(), 1);
  EXPECT_EQ(point.size(), 3U);
  EXPECT_TRUE(point == Point({1, 2, 9}) && point != Point({1, 2}));
  EXPECT_TRUE(Point().empty());
}

TEST_F(Api, Defaults) {
  const OpenOptions open;
  EXPECT_TRUE(open.mode == Mode::read_only && !open.immutable && open.buffer_bytes > 0);
  EXPECT_TRUE((IndexOptions{} ==
               IndexOptions{Kind::pr, Space::planar, 2, 0, Balance::automatic, Shape::point}));
  EXPECT_TRUE((RasterOptions{} == RasterOptions{0, 0, {0, 0}, {1, 1}, 0}));
  const LoadOptions load;
  EXPECT_TRUE(load.if_exists == IfExists::fail && load.threads == 0 && load.memory_bytes > 0);
  EXPECT_TRUE(load.scratch_directory.empty() && !load.progress);
  const NearestOptions nearest;
  EXPECT_TRUE(nearest.max_distance == unbounded && !nearest.region && !nearest.filter);
  EXPECT_FALSE(SealOptions{}.zstd);
}

TEST_F(Api, Errors) {
  const auto open = [&](const char* name) { Database::open(directory / name); };
  EXPECT_EQ(code_of([&] { open("missing"); }), ErrorCode::not_found);
  write_file(directory / "text", "words");
  EXPECT_EQ(code_of([&] { open("text"); }), ErrorCode::not_a_database);
  std::filesystem::create_symlink("loop", directory / "loop");
  EXPECT_EQ(code_of([&] { open("loop"); }), ErrorCode::io);

  database.seal(directory / "sealed");
  EXPECT_EQ(code_of([&] { database.seal(directory / "sealed"); }), ErrorCode::already_exists);
  std::string bytes = read_file(directory / "sealed");
  write_file(directory / "short", bytes.substr(0, 100));
  EXPECT_EQ(code_of([&] { open("short"); }), ErrorCode::damaged);
  bytes[11] = 1;  // The high byte of the version.
  write_file(directory / "newer", bytes);
  EXPECT_EQ(code_of([&] { open("newer"); }), ErrorCode::unsupported_version);

  EXPECT_EQ(code_of([&] { Database::open(path).write().commit(); }), ErrorCode::read_only);
  const auto ask = [&] { towns.nearest({std::nan(""), 0}, 1).clear(); };
  EXPECT_EQ(code_of(ask), ErrorCode::invalid_argument);
  snapshot.close();
  EXPECT_EQ(code_of(ask), ErrorCode::misuse);

  const Error error(ErrorCode::no_space, "the disk is full");
  EXPECT_EQ(error.code(), ErrorCode::no_space);
  EXPECT_STREQ(error.what(), "the disk is full");
}

TEST_F(Api, Transactions) {
  Database again = Database::open(path, {.mode = Mode::read_write, .buffer_bytes = 8 << 20});
  WriteTransaction transaction{};
  transaction = again.write();
  transaction.create_index("roads");
  transaction.drop_index("towns");
  const Transaction& either = transaction;
  EXPECT_EQ(either.index_names(), std::vector<std::string>{"roads"});
  EXPECT_FALSE(either.has_index("towns"));
  EXPECT_EQ(either.index_shape("roads"), Shape::point);
  transaction.rollback();
  EXPECT_TRUE(again.read().has_index("towns"));

  WriteTransaction first = again.write();
  WriteTransaction moved = std::move(first);
  WritableIndex index = moved.index("towns");
  EXPECT_TRUE(index.erase(1));
  EXPECT_FALSE(index.erase(1));
  EXPECT_EQ(index.erase(Box{{7, 0}, {7, 9}}), 2U);
  index.set_metadata("unit", std::nullopt);
  moved.commit();

  const Snapshot later = Database(database).read();
  EXPECT_EQ(later.index("towns").size(), 1U);
  EXPECT_FALSE(later.index("towns").metadata("unit"));
  EXPECT_EQ(towns.size(), 4U);
  EXPECT_GT(later.file_info().generation, snapshot.file_info().generation);
}

TEST_F(Api, Copies) {
  database.compact(directory / "compact");
  const Snapshot packed = Database::open(directory / "compact", {.immutable = true}).read();
  EXPECT_EQ(packed.index("towns").size(), 4U);
  EXPECT_FALSE(packed.file_info().sealed);

  database.seal(directory / "sealed", {.zstd = true});
  const FileInfo info = Database::open(directory / "sealed").read().file_info();
  EXPECT_TRUE(info.sealed && info.zstd);
  EXPECT_GE(info.format_version, 1U);
  EXPECT_EQ(info.file_bytes, std::filesystem::file_size(directory / "sealed"));
}

TEST_F(Api, Counting) {
  WriteTransaction transaction = database.write();
  WritableIndex line = transaction.create_index("line", {.kind = Kind::kd, .leaf_capacity = 1});
  for (Id id = 0; id < 200; ++id) line.put(id, {static_cast<double>(id), static_cast<double>(id)});
  transaction.commit();
  for (int round = 0; round < 2; ++round) EXPECT_EQ(towns.nearest({1, 1}, 4).size(), 4U);
  EXPECT_TRUE(towns.get(1));

  const Counters counters = database.counters();
  EXPECT_TRUE(counters.hits > 0 && counters.misses > 0 && counters.writes > 0);
  EXPECT_TRUE(counters.blocks_inflated > 0 && counters.records_rebuilt > 0);
  EXPECT_EQ(counters.evictions, 0U);
}

TEST_F(Api, RecordsById) {
  const IndexInfo info = towns.info();
  EXPECT_EQ(info.name, "towns");
  EXPECT_EQ(info.options.leaf_capacity, 1U);
  EXPECT_EQ(info.count, 4U);
  EXPECT_TRUE((info.bounds == Box{.min = {1, 1}, .max = {7, 7}}));
  EXPECT_TRUE((info.metadata == Metadata{{"unit", "km"}}));
  EXPECT_EQ(towns.metadata("unit"), "km");
  EXPECT_EQ(towns.greatest_id(), Id{4});

  const Entry entry{.id = 2, .point = {4, 5}, .upper = {}};
  EXPECT_TRUE((towns.get(2) == Record{entry, "two"}));
  EXPECT_TRUE((entry.box() == Box{{4, 5}, {4, 5}}));
  EXPECT_FALSE(towns.get(5));

  std::string payloads;
  towns.for_each_record([&](const Record& record) {
    payloads += record.payload;
    return record.id < 2;
  });
  EXPECT_EQ(payloads, "onetwo");
}

TEST_F(Api, Regions) {
  const auto found = [&](const Region& region) { return ascending(towns.search(region)); };
  EXPECT_EQ(found(Box{{4, -unbounded}, {unbounded, 5}}), (Ids{2, 3}));
  EXPECT_EQ(found(Ball{.center = {1, 1}, .radius = 5}), (Ids{1, 2}));
  EXPECT_EQ(found(HalfSpace{.normal = {1, 1}, .offset = 8}), (Ids{1, 3}));

  const Polygon::Ring square{{0, 0}, {7, 0}, {7, 6}, {0, 6}};
  const Polygon::Ring hole{{3, 4}, {5, 4}, {4, 5.5}};
  EXPECT_EQ(found(Polygon(square)), (Ids{1, 2, 3}));
  EXPECT_EQ(found(Polygon(square, {hole})), (Ids{1, 3}));
  const Polygon::Part corner{.outer = {{6, 6}, {9, 6}, {6, 9}}, .holes = {}};
  EXPECT_EQ(found(Polygon::from_parts({{hole}, corner})), (Ids{2, 4}));

  const Ball around_two{{4, 5}, 1};
  Ids ids{99};
  towns.search(around_two, ids);
  EXPECT_EQ(ids, Ids{2});
  EXPECT_EQ(towns.count(around_two), 1U);
  std::string payloads;
  towns.for_each(around_two, [&](const Hit& hit) {
    EXPECT_TRUE((static_cast<const Entry&>(hit) == Entry{2, {4, 5}, {}}));
    payloads += hit.payload();
    return true;
  });
  towns.for_each_record(around_two, [&](const Record& record) {
    payloads += record.payload;
    return false;
  });
  EXPECT_EQ(payloads, "twotwo");
}

TEST_F(Api, Neighbours) {
  EXPECT_TRUE((towns.nearest({1, 1}, 2) == Neighbors{{1, 0}, {.id = 2, .distance = 5}}));
  Neighbors neighbors(9);
  towns.nearest({4, 1}, 2, neighbors);
  EXPECT_TRUE((neighbors == Neighbors{{1, 3}, {3, 3}}));

  const NearestOptions options{.max_distance = 6,
                               .region = Box{{2, 0}, {9, 9}},
                               .filter = [](const Hit& hit) { return hit.id != 2; }};
  towns.nearest({1, 1}, 9, neighbors, options);
  EXPECT_TRUE((neighbors == Neighbors{{3, 6}}));
  EXPECT_TRUE(towns.nearest({1, 1}, 9, options) == neighbors);

  Ids ids;
  for (const Neighbor& next : towns.by_distance({7, 7})) ids.push_back(next.id);
  EXPECT_EQ(ids, (Ids{4, 2, 3, 1}));

  NeighborRange range = towns.by_distance({1, 1}, {.max_distance = 6});
  EXPECT_TRUE((range.next() == Neighbor{1, 0}));
  NeighborRange::Iterator at;
  at = range.begin();
  EXPECT_EQ(at->id, 2U);
  EXPECT_EQ((*++at).id, 3U);
  at++;
  EXPECT_TRUE(at == range.end());
}

TEST_F(Api, Batches) {
  const std::vector<double> points{7, 6, 1, 2};
  const Batch<Neighbor> nearest = towns.nearest_batch(points, 1);
  EXPECT_TRUE((nearest.values == Neighbors{{4, 1}, {1, 1}}));
  EXPECT_EQ(nearest.offsets, (std::vector<std::size_t>{0, 1, 2}));
  EXPECT_EQ(towns.nearest_batch(points, 4, {.max_distance = 4}, 2)[0].size(), 2U);

  const std::vector<double> boxes{6, 0, 8, 8, 0, 0, 0, 0};
  const std::vector<Region> regions{Ball{{7, 4}, 3}, Box{{0, 0}, {0, 0}}};
  for (const Batch<Id>& batch : {towns.search_batch(boxes), towns.search_batch(boxes, 2),
                                 towns.search_batch(regions), towns.search_batch(regions, 2)}) {
    ASSERT_EQ(batch.size(), 2U);
    EXPECT_EQ(ascending(batch[0]), (Ids{3, 4}));
    EXPECT_TRUE(batch[1].empty());
  }
  for (const auto& counts : {towns.count_batch(boxes), towns.count_batch(boxes, 0),
                             towns.count_batch(regions), towns.count_batch(regions, 0)}) {
    EXPECT_EQ(counts, (std::vector<std::uint64_t>{2, 0}));
  }
}

TEST_F(Api, Locating) {
  const Location location = towns.locate({2, 2});
  EXPECT_TRUE((location.cell == Cell{.min = {0, 0}, .max = {4, 4}, .exponent = 2}));
  EXPECT_EQ(location.ids, Ids{1});
  EXPECT_GT(location.probes, 0U);
  EXPECT_EQ(towns.locate({2, 2}, LocateMethod::hash).method, LocateMethod::hash);

  WriteTransaction transaction = database.write();
  WritableIndex pair =
      transaction.create_index("pair", {.kind = Kind::compressed, .leaf_capacity = 1});
  pair.put(1, {1, 1});
  pair.put(2, {1.5, 1.5});
  pair.put(3, {7, 7});
  pair.refresh_locator();
  const Location ring = pair.locate({3, 3}, LocateMethod::finger);
  EXPECT_EQ(ring.method, LocateMethod::finger);
  EXPECT_TRUE((ring.hole == Cell{{1, 1}, {2, 2}, 0}));
}

TEST_F(Api, OtherSpacesAndShapes) {
  WriteTransaction transaction = database.write();
  const IndexOptions options{.kind = Kind::point,
                             .space = Space::geographic,
                             .dimensions = 2,
                             .leaf_capacity = 8,
                             .balance = Balance::vtmr,
                             .shape = Shape::point};
  WritableIndex earth = transaction.create_index("earth", options);
  earth.put(1, {180, 0});
  EXPECT_TRUE(earth.info().options == options);
  EXPECT_NEAR(earth.nearest({0, 0}, 1).at(0).distance, std::numbers::pi * earth_radius, 1);
  EXPECT_EQ(earth.count(Box{{170, -1}, {-170, 1}}), 1U);

  WritableIndex parcels;
  parcels = transaction.create_index("parcels", {.shape = Shape::box});
  parcels.put(1, Box{{0, 0}, {4, 4}}, "field");
  parcels.put(2, Box{{1, 1}, {2, 2}});
  EXPECT_TRUE((parcels.get(1) == Record{{1, {0, 0}, {4, 4}}, "field"}));
  EXPECT_EQ(parcels.search(Within{.box = {{0, 0}, {3, 3}}}), Ids{2});
  EXPECT_EQ(parcels.search(Containing{.box = {{3, 3}, {3, 3}}}), Ids{1});
}

TEST_F(Api, BulkLoads) {
  double share = 0;
  const auto note_share = [&](double done) { return (share = done) >= 0; };
  BulkLoader first(database, "towns", towns.info().options,
                   {.if_exists = IfExists::append,
                    .memory_bytes = 1 << 20,
                    .threads = 2,
                    .scratch_directory = directory.path(),
                    .progress = note_share});
  BulkLoader loader = std::move(first);
  loader.add(5, {0, 0}, "five");
  loader.add(6, {0, 1});
  loader.add(Ids{7, 8}, std::vector<double>{0, 2, 0, 3});
  loader.set_metadata("source", "survey");
  EXPECT_EQ(loader.finish(), 4U);
  EXPECT_EQ(share, 1);
  snapshot = database.read();
  EXPECT_EQ(snapshot.index("towns").size(), 8U);
  EXPECT_EQ(snapshot.index("towns").metadata("source"), "survey");

  loader = BulkLoader(database, "towns", {.shape = Shape::box}, {.if_exists = IfExists::replace});
  loader.add(1, Box{{0, 0}, {1, 1}}, "block");
  loader.add(2, Box{{2, 2}, {3, 3}});
  EXPECT_EQ(loader.finish(), 2U);
  EXPECT_EQ(database.read().index_shape("towns"), Shape::box);

  EXPECT_EQ(code_of([&] { BulkLoader(database, "towns", {}).finish(); }),
            ErrorCode::already_exists);
  loader = BulkLoader(database, "other", {}, {.progress = [](double) { return false; }});
  EXPECT_EQ(code_of([&] { loader.finish(); }), ErrorCode::cancelled);
}

TEST_F(Api, Rasters) {
  const RasterOptions options{
      .width = 4, .height = 2, .origin = {10, 20}, .cell_size = {2, 3}, .leaf_capacity = 1};
  const Window whole{.column = 0, .row = 0, .width = 4, .height = 2};
  WriteTransaction transaction = database.write();
  EXPECT_EQ(transaction.create_raster("zeros", options).read(whole), Values(8, 0));
  transaction.create_raster("land", options, 7);
  WritableRaster land;
  land = transaction.raster("land");
  land.fill({0, 0, 2, 2}, 1);
  land.write({3, 0, 1, 2}, Values{2, 3});
  land.set_metadata("legend", "soil");
  transaction.commit();

  snapshot = database.read();
  Raster raster;
  raster = snapshot.raster("land");
  const RasterInfo info = raster.info();
  EXPECT_EQ(info.name, "land");
  EXPECT_TRUE(info.options == options);
  EXPECT_TRUE((info.bounds == Box{{10, 20}, {18, 26}}));
  EXPECT_EQ(info.metadata.size(), 1U);
  EXPECT_EQ(raster.metadata("legend"), "soil");

  Values values(whole.cells());
  raster.read(whole, values);
  EXPECT_EQ(values, (Values{1, 1, 7, 2, 1, 1, 7, 3}));
  EXPECT_EQ(raster.value_at({17, 21}), 3U);
  EXPECT_FALSE(raster.value_at({0, 0}));
  const Box west{{10, 20}, {16, 26}};
  EXPECT_TRUE((raster.window_of(west) == Window{0, 0, 3, 2}));
  EXPECT_TRUE((raster.areas(west) ==
               std::vector<ValueArea>{{.value = 1, .cells = 4, .area = 24}, {7, 2, 12}}));

  std::uint64_t sum = 0;
  walk_tree(raster, [&](const TreeItem& item) {
    sum += item.value.value_or(0) * item.count;
    return true;
  });
  EXPECT_EQ(sum, 23U);
  EXPECT_EQ(statistics(raster).leaves, 5U);
}

TEST_F(Api, WalkingATree) {
  std::map<std::string, Id> leaves;
  walk_tree(towns, [&](const TreeItem& item) {
    EXPECT_NE(item.page, 0U);
    if (item.depth == 1) {
      EXPECT_TRUE((item.cell == Cell{{0, 0}, {8, 8}, 3} && item.split == Point{4, 4}));
      EXPECT_TRUE((item.bounds == Box{{1, 1}, {7, 7}} && item.count == 4 && !item.axis));
    } else if (item.is_leaf) {
      item.for_each_entry(
          [&](const Entry& entry) { return leaves.emplace(item.label, entry.id).second; });
    }
    return item.depth < 2;
  });
  EXPECT_TRUE((leaves == std::map<std::string, Id>{{"SE", 3}, {"SW", 1}}));

  const IndexStatistics tree = statistics(towns);
  EXPECT_TRUE(tree.height == 3 && tree.nodes == 2 && tree.leaves == 4 && tree.layers == 1);
  EXPECT_EQ(tree.mean_depth, 2.5);
  EXPECT_EQ(tree.records_at_depth, (std::vector<std::uint64_t>{0, 2, 2}));
  EXPECT_TRUE(tree.fill > 0 && tree.fill < 1);
  EXPECT_GT(std::min({tree.node_bytes, tree.leaf_bytes, tree.record_bytes, tree.locator_bytes}),
            0U);
}

TEST_F(Api, PagesFaultsAndSalvage) {
  database.seal(directory / "sealed");
  const Snapshot sound = Database::open(directory / "sealed").read();
  EXPECT_TRUE(check(sound).empty());
  PageInfo leaves;
  for_each_page(sound, [&](const PageInfo& page) {
    leaves = page;
    return page.type != "leaf";
  });
  EXPECT_TRUE(leaves.index == "towns" && leaves.items == 4 && leaves.damage.empty());
  EXPECT_TRUE(leaves.used_bytes > 0 && leaves.used_bytes < leaves.stored_bytes);
  const PageContents page = read_page(sound, leaves.number);
  EXPECT_EQ(page.info.number, leaves.number);
  EXPECT_FALSE(page.lines.empty());

  std::string bytes = read_file(directory / "sealed");
  const auto* stored = reinterpret_cast<const char*>(page.bytes.data());
  bytes.at(bytes.find(std::string_view(stored, page.bytes.size()))) ^= 1;
  write_file(directory / "damaged", bytes);
  const Snapshot damaged = Database::open(directory / "damaged").read();
  const Fault fault = check(damaged).at(0);
  EXPECT_EQ(fault.index, "towns");
  EXPECT_EQ(fault.page, leaves.number);
  EXPECT_FALSE(fault.message.empty());

  Ids saved;
  const SalvageReport report =
      salvage(damaged.index("towns"), [&](const Record& record) { saved.push_back(record.id); });
  EXPECT_EQ(ascending(saved), (Ids{1, 2, 3, 4}));
  EXPECT_TRUE(report.whole == 4 && report.without_payload == 0 && report.lost == 0);
}

}  // namespace
}  // namespace quadrille::test::api
