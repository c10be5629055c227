// Files of format version 1 stay readable and writable. This test is never edited, only added to:
// see docs/compatibility.md.

#include "tests/compatibility/version_1/generator.hpp"
#include "tests/support/run_command.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <set>

namespace quadrille::test::version_1 {
namespace {

namespace fs = std::filesystem;
using Records = std::map<Id, Record>;

const fs::path committed = fs::path(QUADRILLE_SOURCE_DIR) / "tests/compatibility/version_1";

Point filled(std::size_t dimensions, double first, double others) {
  std::vector<double> coordinates(dimensions, others);
  coordinates[0] = first;
  return Point(coordinates);
}

/// The box must keep away from the antimeridian.
std::vector<Id> scan_box(const Records& records, const Box& box) {
  std::vector<Id> ids;
  for (const auto& [id, record] : records) {
    const Box own = record.box();
    bool meets = true;
    for (std::size_t axis = 0; axis < own.min.size(); ++axis) {
      meets = meets && own.min[axis] <= box.max[axis] && box.min[axis] <= own.max[axis];
    }
    if (meets) ids.push_back(id);
  }
  return ids;
}

std::vector<Neighbor> scan_by_distance(const Records& records, const Point& point) {
  std::vector<Neighbor> neighbors;
  for (const auto& [id, record] : records) {
    const Box own = record.box();
    double square = 0;
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
      const double gap = point[axis] - std::clamp(point[axis], own.min[axis], own.max[axis]);
      square += gap * gap;
    }
    neighbors.push_back({id, std::sqrt(square)});
  }
  std::sort(neighbors.begin(), neighbors.end(), [](const Neighbor& a, const Neighbor& b) {
    return a.distance != b.distance ? a.distance < b.distance : a.id < b.id;
  });
  return neighbors;
}

LocateMethod locator_of(Kind kind) {
  if (kind == Kind::pr) return LocateMethod::hash;
  if (kind == Kind::compressed) return LocateMethod::finger;
  return kind == Kind::dynamic ? LocateMethod::skip : LocateMethod::descent;
}

void expect_queries_agree(const Index& index, const Records& records) {
  const IndexOptions options = index.info().options;
  for (const double west : {-90.0, -30.5, 12.0}) {
    const Box box{filled(options.dimensions, west, -70), filled(options.dimensions, 60, 75)};
    const std::vector<Id> expected = scan_box(records, box);
    const std::vector<Id> found = index.search(box);
    EXPECT_TRUE(std::is_permutation(found.begin(), found.end(), expected.begin(), expected.end()));
    EXPECT_EQ(index.count(box), expected.size());
    if (options.space == Space::planar) {
      EXPECT_TRUE(index.nearest(box.min, 100) == scan_by_distance(records, box.min));
    }
  }
  for (const auto& [id, record] : records) {
    EXPECT_EQ(index.nearest(record.point, 1).at(0).distance, 0) << id;
    if (options.shape == Shape::box) continue;
    const std::vector<Id> ids = index.locate(record.point, locator_of(options.kind)).ids;
    EXPECT_EQ(std::count(ids.begin(), ids.end(), id), 1) << id;
  }
}

void expect_index_holds(const Index& index, const Specimen& specimen, const Records& records) {
  SCOPED_TRACE(specimen.name);
  const IndexInfo info = index.info();
  EXPECT_TRUE(info.options == specimen.options);
  EXPECT_TRUE(info.metadata == specimen.metadata());
  EXPECT_EQ(info.count, records.size());

  Records stored;
  index.for_each_record(
      [&](const Record& record) { return stored.emplace(record.id, record).second; });
  EXPECT_TRUE(stored == records);
  for (const auto& [id, record] : records) EXPECT_TRUE(index.get(id) == record) << id;
  expect_queries_agree(index, records);
}

void expect_raster_holds(const Raster& raster, const RasterSpecimen& specimen,
                         const std::vector<std::uint32_t>& values) {
  SCOPED_TRACE(specimen.name);
  const RasterOptions& options = specimen.options;
  EXPECT_TRUE(raster.info().options == options);
  EXPECT_EQ(raster.metadata("name"), specimen.name);
  EXPECT_EQ(raster.read(specimen.whole()), values);
  EXPECT_EQ(raster.value_at(options.origin), values[values.size() - options.width]);
  for (const ValueArea& area : raster.areas(raster.info().bounds)) {
    EXPECT_EQ(std::count(values.begin(), values.end(), area.value), std::ptrdiff_t(area.cells));
  }
}

void expect_sound(const Snapshot& snapshot) {
  for (const Fault& fault : check(snapshot)) ADD_FAILURE() << fault.index << ": " << fault.message;
}

void expect_as_the_rule_says(const Snapshot& snapshot) {
  expect_sound(snapshot);
  std::vector<std::string> names;
  for (const Specimen& specimen : specimens()) {
    names.push_back(specimen.name);
    expect_index_holds(snapshot.index(specimen.name), specimen, specimen.records());
  }
  for (const RasterSpecimen& specimen : raster_specimens()) {
    names.push_back(specimen.name);
    expect_raster_holds(snapshot.raster(specimen.name), specimen, specimen.values());
  }
  EXPECT_EQ(snapshot.index_names(), names);
}

/// Erases a third of each index, adds enough to split its leaves, and paints each raster's top.
void expect_writes_work(Database database) {
  std::map<std::string, Records> expected;
  WriteTransaction transaction = database.write();
  for (const Specimen& specimen : specimens()) {
    WritableIndex index = transaction.index(specimen.name);
    Records& records = expected[specimen.name] = specimen.records();
    for (std::size_t number = 1; number < specimen.count; number += 3) {
      const Id id = specimen.record(number).id;
      EXPECT_EQ(index.erase(id), records.erase(id) == 1);
    }
    for (std::size_t number = 100; number < 125; ++number) {
      put(index, records[specimen.record(number).id] = specimen.record(number));
    }
  }
  for (const RasterSpecimen& specimen : raster_specimens()) {
    transaction.raster(specimen.name).fill({0, 0, specimen.options.width, 5}, 9);
  }
  transaction.commit();

  const Snapshot snapshot = database.read();
  expect_sound(snapshot);
  for (const Specimen& specimen : specimens()) {
    expect_index_holds(snapshot.index(specimen.name), specimen, expected[specimen.name]);
  }
  for (const RasterSpecimen& specimen : raster_specimens()) {
    std::vector<std::uint32_t> values = specimen.values();
    std::fill_n(values.begin(), 5 * specimen.options.width, 9);
    expect_raster_holds(snapshot.raster(specimen.name), specimen, values);
  }
}

void expect_the_commands_file(const fs::path& directory) {
  const CommandResult result = run_script(R"(
    quadrille check command.qdb
    quadrille dump command.qdb --index towns --records --format jsonl
    quadrille dump command.qdb --index towns --format json
    quadrille dump command.qdb --index image --format json)",
                                          directory);
  ASSERT_EQ(result.status, 0) << result;
  for (const char* part : {
           R"("point":[2.35,48.86],"attributes":{"name":"Paris","code":"007"})",
           R"("attributes":{"name":"Köln, \"am Rhein\"","code":""})",
           R"("attributes":{"name":"Amsterdam","tags":[1,null],"port":true})",
           R"("coordinates":["lon","lat"])",
           R"("png":"8-bit RGBA")",
       }) {
    EXPECT_NE(result.out.find(part), std::string::npos) << part << '\n' << result;
  }
}

/// Works on unpacked copies, so that the committed files never change or get a lock file.
class Version1 : public testing::Test {
 protected:
  void unpack(const std::string& name) const {
    const CommandResult result = run_program({"gzip", "-dc", committed / (name + ".gz")});
    ASSERT_EQ(result.status, 0) << result.err;
    write_file(directory / name, result.out);
  }

  [[nodiscard]] Database open_copy(const std::string& name, Mode mode = Mode::read_only) const {
    unpack(name);
    return Database::open(directory / name, {.mode = mode});
  }

  TemporaryDirectory directory;
};

TEST_F(Version1, TheWritableFileIsReadAndWritten) {
  const Database database = open_copy("writable.qdb", Mode::read_write);
  EXPECT_EQ(database.read().file_info().format_version, 1U);
  expect_as_the_rule_says(database.read());
  expect_writes_work(database);
}

TEST_F(Version1, TheSealedFilesAreReadAndTheirCopiesWritten) {
  for (const std::string name : {"sealed.qdb", "sealed_zstd.qdb"}) {
    SCOPED_TRACE(name);
    const Database database = open_copy(name);
    const FileInfo info = database.read().file_info();
    EXPECT_EQ(info.format_version, 1U);
    EXPECT_TRUE(info.sealed);
    EXPECT_EQ(info.zstd, name == "sealed_zstd.qdb");
    expect_as_the_rule_says(database.read());

    const fs::path copy = directory / ("copy of " + name);
    database.compact(copy);
    expect_writes_work(Database::open(copy, {.mode = Mode::read_write}));
  }
}

TEST_F(Version1, TheWritableFileHasEveryTypeOfPageAndBothStatesOfFingers) {
  const Snapshot snapshot = open_copy("writable.qdb").read();
  std::multiset<std::string_view> types;
  for_each_page(snapshot, [&](const PageInfo& page) {
    types.insert(page.type);
    return true;
  });
  for (const char* type : {"free list", "node", "leaf", "hash", "finger", "directory"}) {
    EXPECT_TRUE(types.contains(type)) << type;
  }
  EXPECT_GT(types.count("catalog"), 1U);
  EXPECT_GT(statistics(snapshot.index("dynamic")).layers, 1U);
  EXPECT_EQ(snapshot.index("compressed 3-D").locate({1, 2, 3}, LocateMethod::finger).method,
            LocateMethod::finger);
  EXPECT_EQ(snapshot.index(with_stale_fingers).locate({1, 2}, LocateMethod::finger).method,
            LocateMethod::descent);
}

TEST_F(Version1, TheCommandReadsItsOwnEncodings) {
  unpack("command.qdb");
  expect_the_commands_file(directory.path());
}

TEST_F(Version1, TheGeneratorFollowsTheRule) {
  const char* keep = std::getenv("QUADRILLE_KEEP_GENERATED");
  const fs::path target = keep != nullptr ? keep : directory.path();
  generate(target);
  ASSERT_EQ(run_script(generate_with_command, target).status, 0);
  for (const char* name : {"writable.qdb", "sealed.qdb", "sealed_zstd.qdb"}) {
    expect_as_the_rule_says(Database::open(target / name).read());
  }
  expect_the_commands_file(target);
}

}  // namespace
}  // namespace quadrille::test::version_1
