// Boost.Geometry's rtree, packed, in memory.
#include "bench/peers/peers.hpp"

#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/covered_by.hpp>
#include <boost/geometry/algorithms/envelope.hpp>
#include <boost/geometry/geometries/geometries.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <boost/version.hpp>

#include <cmath>
#include <numbers>

namespace bench {
namespace {

namespace bg = boost::geometry;
namespace bgi = boost::geometry::index;

using PlanarPoint = bg::model::point<double, 2, bg::cs::cartesian>;
using PlanarBox = bg::model::box<PlanarPoint>;
using Place = bg::model::point<double, 2, bg::cs::spherical_equatorial<bg::degree>>;
using Ring = bg::model::ring<PlanarPoint, false, false>;

template <class Shape>
Shape shape_at(const double* row) {
  if constexpr (std::is_same_v<Shape, PlanarBox>) {
    return {{row[0], row[1]}, {row[2], row[3]}};
  } else {
    return {row[0], row[1]};
  }
}

/// A disc as the rtree can search it: a box around it, and a limit on `comparable_distance`.
template <class Point>
struct Disc {
  explicit Disc(const double* row) : center(shape_at<Point>(row)), limit(row[2] * row[2]) {
    double across = row[2];
    double south = row[1] - row[2];
    double north = row[1] + row[2];
    if constexpr (std::is_same_v<Point, Place>) {
      constexpr double degree = std::numbers::pi / 180;
      const double angle = row[2] / sphere_radius;
      limit = std::pow(std::sin(angle / 2), 2);
      south = std::max(row[1] - angle / degree, -90.0);
      north = std::min(row[1] + angle / degree, 90.0);
      const bool polar = south == -90 || north == 90;
      across = polar ? 180 : std::asin(std::sin(angle) / std::cos(row[1] * degree)) / degree;
    }
    bounds = {{row[0] - across, south}, {row[0] + across, north}};
  }

  Point center;
  double limit;
  bg::model::box<Point> bounds;
};

template <class Shape, std::size_t NodeSize>
class BoostRtree final : public Contender {
  using Point = typename bg::point_type<Shape>::type;
  using Value = std::pair<Shape, Id>;

  // Packing makes the split algorithm irrelevant.
  using Tree = bgi::rtree<Value, bgi::linear<NodeSize>>;

 public:
  static Built build(const Dataset& data) {
    std::vector<Value> values;
    values.reserve(data.size());
    for (Id id = 0; id < data.size(); ++id) values.emplace_back(shape_at<Shape>(data[id]), id);
    Built built;
    built.seconds = seconds_of([&] { built.contender = std::make_unique<BoostRtree>(values); });
    return built;
  }

  explicit BoostRtree(const std::vector<Value>& values) : tree_(values.begin(), values.end()) {}

  Query prepare(const Workload& workload) override {
    if (workload.ask == Ask::nearest) {
      return [this, &workload](std::size_t row, Ids& ids) {
        const auto k = static_cast<unsigned>(workload.k);
        return collect(bgi::nearest(shape_at<Point>(workload[row]), k), ids);
      };
    }
    if (workload.ask == Ask::radius) {
      return [this, &workload](std::size_t row, Ids& ids) {
        const Disc<Point> disc(workload[row]);
        const auto near = [&](const Value& value) {
          return bg::comparable_distance(disc.center, value.first) <= disc.limit;
        };
        return collect(bgi::intersects(disc.bounds) && bgi::satisfies(near), ids);
      };
    }
    if constexpr (!std::is_same_v<Shape, Place>) {
      if (workload.ask == Ask::box) {
        return [this, &workload](std::size_t row, Ids& ids) {
          return collect(bgi::intersects(shape_at<PlanarBox>(workload[row])), ids);
        };
      }
      if (workload.ask == Ask::count) {
        return [this, &workload](std::size_t row, Ids&) {
          return tree_.query(bgi::intersects(shape_at<PlanarBox>(workload[row])),
                             boost::make_function_output_iterator([](const Value&) {}));
        };
      }
    }
    if constexpr (std::is_same_v<Shape, PlanarPoint>) {
      if (workload.ask == Ask::polygon) return prepare_polygons(workload);
    }
    return {};
  }

 private:
  template <class Predicate>
  std::size_t collect(const Predicate& predicate, Ids& ids) const {
    ids.clear();
    const auto keep = [&](const Value& value) { ids.push_back(value.second); };
    return tree_.query(predicate, boost::make_function_output_iterator(keep));
  }

  Query prepare_polygons(const Workload& workload) const {
    std::vector<std::pair<Ring, PlanarBox>> polygons(workload.size());
    for (std::size_t row = 0; row < workload.size(); ++row) {
      auto& [ring, envelope] = polygons[row];
      for (std::size_t at = 0; at < workload.width; at += 2) {
        ring.push_back(shape_at<PlanarPoint>(workload[row] + at));
      }
      bg::envelope(ring, envelope);
    }
    return [this, polygons = std::move(polygons)](std::size_t row, Ids& ids) {
      const Ring& ring = polygons[row].first;
      const auto inside = [&](const Value& value) { return bg::covered_by(value.first, ring); };
      return collect(bgi::intersects(polygons[row].second) && bgi::satisfies(inside), ids);
    };
  }

  Tree tree_;
};

template <class Shape, std::size_t Choice = 0>
Built build_rtree(const Dataset& data, std::size_t node_size) {
  if constexpr (Choice == boost_node_sizes.size()) {
    throw std::invalid_argument("Boost's rtree is not compiled for this node size");
  } else {
    constexpr std::size_t size = boost_node_sizes[Choice];
    return node_size == size ? BoostRtree<Shape, size>::build(data)
                             : build_rtree<Shape, Choice + 1>(data, node_size);
  }
}

}  // namespace

Built build_boost(const Dataset& data, std::size_t node_size) {
  if (data.geometry == Geometry::boxes) return build_rtree<PlanarBox>(data, node_size);
  if (data.geometry == Geometry::places) return build_rtree<Place>(data, node_size);
  return build_rtree<PlanarPoint>(data, node_size);
}

std::string boost_version() {
  return std::to_string(BOOST_VERSION / 100'000) + "." + std::to_string(BOOST_VERSION / 100 % 1000);
}

}  // namespace bench
