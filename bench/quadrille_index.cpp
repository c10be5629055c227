#include "bench/quadrille_index.hpp"

namespace bench {
namespace {

namespace q = quadrille;

struct Reader {
  explicit Reader(const q::Database& database)
      : snapshot(std::make_shared<q::Snapshot>(database.read())),
        index(snapshot->index(index_name)) {}

  std::size_t search(const q::Region& region, Ids& ids) const {
    index.search(region, ids);
    return ids.size();
  }

  std::shared_ptr<q::Snapshot> snapshot;
  q::Index index;
};

q::Box box_at(const double* row) { return {point_at(row), point_at(row + 2)}; }

std::vector<q::Region> polygons_of(const Workload& workload) {
  std::vector<q::Region> polygons;
  for (std::size_t row = 0; row < workload.size(); ++row) {
    q::Polygon::Ring ring;
    for (std::size_t at = 0; at < workload.width; at += 2)
      ring.push_back(point_at(workload[row] + at));
    polygons.emplace_back(q::Polygon(ring));
  }
  return polygons;
}

}  // namespace

double load_quadrille(const Dataset& data, const Path& file, q::IndexOptions options) {
  options.dimensions = data.dimensions();
  if (data.geometry == Geometry::places) options.space = q::Space::geographic;
  if (data.geometry == Geometry::boxes) options.shape = q::Shape::box;
  const Ids ids = consecutive_ids(data.size());
  return seconds_of([&] {
    auto database = q::Database::open(file, {.mode = q::Mode::create});
    q::BulkLoader loader(database, index_name, options);
    loader.add(ids, data.values);
    loader.finish();
  });
}

Query QuadrilleIndex::prepare(const Workload& workload) {
  const Reader reader(database_);
  switch (workload.ask) {
    case Ask::box:
      return [reader, &workload](std::size_t row, Ids& ids) {
        return reader.search(box_at(workload[row]), ids);
      };
    case Ask::count:
      return [reader, &workload](std::size_t row, Ids&) {
        return reader.index.count(box_at(workload[row]));
      };
    case Ask::radius:
      return [reader, &workload](std::size_t row, Ids& ids) {
        return reader.search(q::Ball{point_at(workload[row]), workload[row][2]}, ids);
      };
    case Ask::nearest:
      return [reader, &workload, near = std::vector<q::Neighbor>()](std::size_t row,
                                                                    Ids& ids) mutable {
        reader.index.nearest(point_at(workload[row], workload.width), workload.k, near);
        return copy_ids(near, ids);
      };
    case Ask::batch:
      return [reader, &workload](std::size_t row, Ids& ids) {
        return copy_ids(
            reader.index.nearest_batch({workload[row], workload.width}, workload.k).values, ids);
      };
    case Ask::polygon:
      return [reader, polygons = polygons_of(workload)](std::size_t row, Ids& ids) {
        return reader.search(polygons[row], ids);
      };
    case Ask::get:
      return [reader, &workload](std::size_t row, Ids& ids) {
        ids.clear();
        if (const auto record = reader.index.get(static_cast<Id>(*workload[row])))
          ids.push_back(record->id);
        return ids.size();
      };
    case Ask::locate:
      break;
  }
  return prepare_locate(workload, q::LocateMethod::automatic);
}

Query QuadrilleIndex::prepare_locate(const Workload& workload, q::LocateMethod method) {
  return [reader = Reader(database_), &workload, method](std::size_t row, Ids& ids) {
    ids = reader.index.locate(point_at(workload[row]), method).ids;
    return ids.size();
  };
}

void QuadrilleIndex::commit(std::span<const Id> ids, const Rows& points) {
  auto transaction = database_.write();
  auto index = transaction.index(index_name);
  for (std::size_t row = 0; row < ids.size(); ++row) index.put(ids[row], point_at(points[row]));
  transaction.commit();
}

}  // namespace bench
