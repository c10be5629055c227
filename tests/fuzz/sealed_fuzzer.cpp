// Reads forged sealed files in each way that the API offers. Any answer and any `Error` will do;
// a crash, a hang, another exception or an allocation out of proportion will not.
#include "engine/transaction/open_database.hpp"
#include "storage/sealed/sealed_store.hpp"
#include "tests/fuzz/forgery.hpp"
#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

#include <random>

namespace quadrille {
namespace {

std::filesystem::path scratch_path(std::string_view name) {
  static const test::TemporaryDirectory directory;
  std::filesystem::remove(directory / name);
  return directory / name;
}

Point diagonal(std::size_t dimensions, double value) {
  return Point(std::vector(dimensions, value));
}

/// An index with a pile and a far-off record, loaded and then edited.
storage::Original make_original(const IndexOptions& options) {
  std::mt19937_64 random(1);
  const auto add = [&](Id id, const auto& put) {
    Point point = diagonal(options.dimensions, id == 1 ? 80 : 3);
    for (std::size_t axis = 0; axis < point.size() && id > 12; ++axis) {
      point[axis] = static_cast<double>(random() % 1024) / 64 - 4;
    }
    const std::string payload(id % 4, 'p');
    if (options.shape == Shape::point) return put(id, point, payload);
    put(id, Box{point, diagonal(options.dimensions, 81)}, payload);
  };
  const auto path = scratch_path("original.qdb");
  Database database = Database::open(path, {.mode = Mode::create});
  BulkLoader loader(database, "index", options, {.threads = 1});
  for (Id id = 1; id <= 40; ++id) add(id, [&](const auto&... record) { loader.add(record...); });
  loader.set_metadata("note", "text");
  loader.finish();

  WriteTransaction transaction = database.write();
  WritableIndex index = transaction.index("index");
  for (Id id = 1000; id < 1003; ++id) add(id, [&](const auto&... record) { index.put(record...); });
  index.erase(20);
  index.refresh_locator();
  transaction.commit();
  return {path, scratch_path("sealed.qdb")};
}

/// Several levels of nodes, over leaves of both widths.
storage::Original make_raster_original() {
  const auto path = scratch_path("original.qdb");
  WriteTransaction transaction = Database::open(path, {.mode = Mode::create}).write();
  WritableRaster raster = transaction.create_raster("index", {21, 13, {0, 0}, {1, 1}, 5});
  raster.fill({3, 2, 10, 7}, 1);
  raster.fill({16, 9, 2, 3}, UINT32_MAX);
  transaction.commit();
  return {path, scratch_path("sealed.qdb")};
}

std::vector<storage::Original> make_originals() {
  std::vector<storage::Original> originals;
  for (const Kind kind :
       {Kind::pr, Kind::compressed, Kind::dynamic, Kind::bintree, Kind::point, Kind::kd}) {
    const std::size_t more_dimensions = kind == Kind::bintree || kind == Kind::kd ? 5 : 3;
    originals.push_back(make_original({.kind = kind, .leaf_capacity = 2}));
    originals.push_back(
        make_original({.kind = kind, .dimensions = more_dimensions, .leaf_capacity = 6}));
  }
  originals.push_back(make_original({.space = Space::geographic, .leaf_capacity = 9}));
  originals.push_back(make_original({.leaf_capacity = 3, .shape = Shape::box}));
  originals.push_back(make_raster_original());
  return originals;
}

void attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error&) {
    return;
  }
}

Point at(const Index& index, double value) {
  return diagonal(index.info().options.dimensions, value);
}

constexpr auto go_on = [](const auto&) { return true; };

void read_regions(const Index& index) {
  static const Polygon triangle({{-9, -9}, {30, 0}, {0, 9}});
  const Box middle{at(index, 0), at(index, 6)};
  const Box all{at(index, -89), at(index, 89)};
  for (const Region& region : std::initializer_list<Region>{
           all, middle, Ball{middle.max, 5}, Ball{middle.max, 5e5}, triangle,
           HalfSpace{middle.max, 40}, Within{{middle.min, all.max}}, Containing{middle}}) {
    attempt([&] {
      std::ignore = index.count(region);
      std::ignore = index.search(region);
      index.for_each(region, go_on);
    });
  }
  std::ignore = index.search_batch(std::vector(4 * middle.min.size(), 3.0));
}

void read_records(const Index& index) {
  for (const Id id : {0, 1, 30, 1002}) attempt([&] { std::ignore = index.get(id); });
  attempt([&] { std::ignore = index.greatest_id(); });
  attempt([&] { index.for_each_record(go_on); });
  attempt([&] { index.for_each_record(Box{at(index, 0), at(index, 9)}, go_on); });
  salvage(index, go_on);
}

void read_neighbors(const Index& index) {
  const Point pile = at(index, 3);
  for (const std::size_t k : {std::size_t{1}, std::size_t{7}, SIZE_MAX}) {
    attempt([&] { std::ignore = index.nearest(pile, k); });
  }
  const NearestOptions narrow{.region = Box{at(index, -2), at(index, 9)},
                              .filter = [](const Hit& hit) { return hit.payload().empty(); }};
  attempt([&] { std::ignore = index.nearest(pile, 3, narrow); });
  attempt([&] { std::ignore = index.nearest_batch(std::vector(2 * pile.size(), 5.0), 2); });
  for (NeighborRange range = index.by_distance(at(index, -1)); range.next();) continue;
}

void read_cells(const Index& index) {
  for (const auto method : {LocateMethod::automatic, LocateMethod::descent}) {
    for (const double value : {3.0, -2.5, 7.75, 0.1, 80.0}) {
      attempt([&] { std::ignore = index.locate(at(index, value), method); });
    }
  }
}

void read_structure(const Index& index) {
  attempt([&] { statistics(index); });
  walk_tree(index, [](const TreeItem& item) {
    if (item.for_each_entry) item.for_each_entry(go_on);
    return true;
  });
}

template <void (*read)(const Index&)>
void each_index(const Database& database) {
  const Snapshot snapshot = database.read();
  for (const std::string& name : snapshot.index_names()) read(snapshot.index(name));
}

void read_raster(const Database& database) {
  const Snapshot snapshot = database.read();
  const Raster raster = snapshot.raster("index");
  const Box part{{1, 1}, {20, 12}};
  for (const double x : {0.0, 3.5, 12.0, 17.0})
    attempt([&] { std::ignore = raster.value_at({x, 3}); });
  attempt([&] { std::ignore = raster.areas(part); });
  attempt([&] { std::ignore = raster.read({1, 1, 19, 11}); });
  statistics(raster);
}

void read_pages(const Database& database) {
  const Snapshot snapshot = database.read();
  for_each_page(snapshot, [&](const PageInfo& page) {
    attempt([&] { read_page(snapshot, page.number); });
    return true;
  });
}

void run_check(const Database& database) { std::ignore = check(database.read()); }

void run_compact(const Database& database) { database.compact(scratch_path("compacted.qdb")); }

/// An input names an original, one way of reading it, and the changes to make.
void fuzz(FuzzedDataProvider input) {
  static const std::vector<storage::Original> originals = make_originals();
  const auto& original = originals[input.ConsumeIntegral<std::uint8_t>() % originals.size()];
  using Read = void (*)(const Database&);
  const Read read = input.PickValueInArray<Read>(
      {each_index<read_regions>, each_index<read_records>, each_index<read_neighbors>,
       each_index<read_cells>, each_index<read_structure>, read_raster, read_pages, run_check,
       run_compact});
  const bool compressed = input.ConsumeIntegral<std::uint8_t>() % 8 == 1;
  const std::vector<std::byte> bytes = original.forge(input);
  attempt([&] {
    const auto store = storage::open_sealed_store(bytes, nullptr, "forged.qdb");
    if (!compressed) return read(detail::open_database(store, {}));
    // Without a budget a frame goes when its last pin does, so a missing pin shows.
    const auto path = scratch_path("zstd.qdb");
    storage::write_sealed(*storage::BufferManager(store, {}).read(), path, true);
    read(Database::open(path, {.buffer_bytes = 0}));
  });
}

}  // namespace
}  // namespace quadrille

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  quadrille::fuzz({data, size});
  return 0;
}
