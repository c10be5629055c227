// An index's queries by region, by distance and by cell.

#include "python/native/bindings.hpp"

#include <limits>

namespace quadrille::python {
namespace {

Polygon make_polygon(const std::vector<std::vector<Array<double>>>& parts) {
  const ReleasedGil released;
  std::vector<Polygon::Part> converted(parts.size());
  for (std::size_t part = 0; part < parts.size(); ++part) {
    for (const Array<double>& vertices : parts[part]) {
      const bool is_outer = &vertices == &parts[part].front();
      Polygon::Ring& ring = is_outer ? converted[part].outer : converted[part].holes.emplace_back();
      for (std::size_t i = 0; i < row_count(vertices); ++i) ring.emplace_back(row_of(vertices, i));
    }
  }
  return Polygon::from_parts(converted);
}

std::vector<Region> all_of(const std::vector<Regions>& groups) {
  std::size_t total = 0;
  for (const Regions& group : groups) total += region_count(group);
  std::vector<Region> all;
  all.reserve(total);
  for (const Regions& group : groups) {
    for (std::size_t i = 0; i < region_count(group); ++i) all.push_back(region_at(group, i));
  }
  return all;
}

Array<Id> search(const IndexHandle& self, const Regions& region) {
  return to_array(self.run([&](Index& index) { return index.search(region_at(region, 0)); }));
}

std::uint64_t count(const IndexHandle& self, const Regions& region) {
  return self.run([&](Index& index) { return index.count(region_at(region, 0)); });
}

py::tuple search_batch(const IndexHandle& self, const std::vector<Regions>& regions,
                       unsigned threads) {
  Batch<Id> found =
      self.run([&](Index& index) { return index.search_batch(all_of(regions), threads); });
  return py::make_tuple(to_array(std::move(found.values)), to_array(std::move(found.offsets)));
}

Array<std::uint64_t> count_batch(const IndexHandle& self, const std::vector<Regions>& regions,
                                 unsigned threads) {
  return to_array(
      self.run([&](Index& index) { return index.count_batch(all_of(regions), threads); }));
}

NearestOptions nearest_options(double max_distance, const std::optional<Regions>& region,
                               py::handle filter) {
  NearestOptions options{.max_distance = max_distance};
  if (region) options.region = region_at(*region, 0);
  if (!filter.is_none()) options.filter = [filter](const Hit& hit) { return ask(filter, hit.id); };
  return options;
}

struct NeighborColumns {
  std::vector<double> distances;
  std::vector<Id> ids;

  explicit NeighborColumns(const std::vector<Neighbor>& neighbors) {
    distances.reserve(neighbors.size());
    ids.reserve(neighbors.size());
    for (const Neighbor& neighbor : neighbors) {
      distances.push_back(neighbor.distance);
      ids.push_back(neighbor.id);
    }
  }
};

py::tuple nearest(const IndexHandle& self, const Array<double>& point, std::size_t k,
                  double max_distance, const std::optional<Regions>& region, py::handle filter) {
  const NearestOptions options = nearest_options(max_distance, region, filter);
  NeighborColumns found = self.run([&](Index& index) {
    return NeighborColumns(index.nearest(Point(span_of(point)), k, options));
  });
  return py::make_tuple(to_array(std::move(found.distances)), to_array(std::move(found.ids)));
}

py::tuple nearest_batch(const IndexHandle& self, const Array<double>& points, std::size_t k,
                        double max_distance, const std::optional<Regions>& region,
                        py::handle filter, unsigned threads) {
  const NearestOptions options = nearest_options(max_distance, region, filter);
  if (options.filter) threads = 1;  // `ask` is for the thread that released the GIL.
  std::vector<std::size_t> offsets;
  NeighborColumns found = self.run([&](Index& index) {
    Batch<Neighbor> batch = index.nearest_batch(span_of(points), k, options, threads);
    offsets = std::move(batch.offsets);
    return NeighborColumns(batch.values);
  });
  return py::make_tuple(to_array(std::move(found.distances)), to_array(std::move(found.ids)),
                        to_array(std::move(offsets)));
}

/// The package drives it from a generator, which only one thread at a time can be in.
using WalkHandle = PartHandle<NeighborRange>;

WalkHandle by_distance(const IndexHandle& self, const Array<double>& point, double max_distance,
                       const std::optional<Regions>& region) {
  const NearestOptions options = nearest_options(max_distance, region, py::none());
  return {
      self.transaction, self.run([&](Index& index) {
        return std::make_shared<NeighborRange>(index.by_distance(Point(span_of(point)), options));
      })};
}

std::optional<std::pair<double, Id>> next_neighbor(const WalkHandle& self) {
  const std::optional<Neighbor> next = self.run([](NeighborRange& walk) { return walk.next(); });
  if (!next) return std::nullopt;
  return std::pair(next->distance, next->id);
}

/// A missing hole has NaN for its corners.
py::tuple locate(const IndexHandle& self, const Array<double>& points, const std::string& method) {
  std::vector<double> corners;
  Batch<Id> ids{.values = {}, .offsets = {0}};
  std::vector<std::size_t> probes;
  self.run([&](Index& index) {
    const LocateMethod chosen = method_named(method);
    for (std::size_t i = 0; i < row_count(points); ++i) {
      const Location location = index.locate(Point(row_of(points, i)), chosen);
      append(corners, location.cell.min);
      append(corners, location.cell.max);
      if (location.hole) {
        append(corners, location.hole->min);
        append(corners, location.hole->max);
      } else {
        corners.insert(corners.end(), 2 * location.cell.min.size(),
                       std::numeric_limits<double>::quiet_NaN());
      }
      ids.values.insert(ids.values.end(), location.ids.begin(), location.ids.end());
      ids.offsets.push_back(ids.values.size());
      probes.push_back(location.probes);
    }
  });
  return py::make_tuple(to_array(std::move(corners)), to_array(std::move(ids.values)),
                        to_array(std::move(ids.offsets)), to_array(std::move(probes)));
}

}  // namespace

void bind_queries(py::module_& module, py::class_<IndexHandle>& index) {
  const py::class_<Polygon> polygon(module, "Polygon", py::module_local());
  module.def("polygon", make_polygon);
  py::class_<WalkHandle>(module, "Walk", py::module_local()).def("next", next_neighbor);
  index.def("search", search)
      .def("count", count)
      .def("search_batch", search_batch)
      .def("count_batch", count_batch)
      .def("nearest", nearest)
      .def("nearest_batch", nearest_batch)
      .def("by_distance", by_distance)
      .def("locate", locate);
}

}  // namespace quadrille::python
