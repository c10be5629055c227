#include "engine/geometry/prepared_polygon.hpp"
#include "engine/index/refuse.hpp"

#include <quadrille/error.hpp>
#include <quadrille/geometry.hpp>

#include <cmath>
#include <memory>
#include <string>
#include <utility>

namespace quadrille {
namespace {

/// Checks rings, and turns them into edges.
class EdgeCollector {
 public:
  void add_part(const Polygon::Ring& outer, const std::vector<Polygon::Ring>& holes) {
    ++part_;
    hole_ = 0;
    add_ring(outer);
    for (const Polygon::Ring& hole : holes) {
      ++hole_;
      add_ring(hole);
    }
  }

  std::shared_ptr<const detail::PreparedPolygon> prepare() && {
    return std::make_shared<const detail::PreparedPolygon>(std::move(edges_));
  }

 private:
  void add_ring(const Polygon::Ring& ring) {
    check(ring);
    ++ring_;
    const std::size_t first = edges_.size();
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Point& from = ring[i];
      const Point& to = ring[(i + 1) % ring.size()];
      // A repeated vertex adds nothing, unless it is all that the ring has.
      if (from == to && (i + 1 < ring.size() || edges_.size() > first)) continue;
      edges_.push_back({{{from[0], from[1]}, {to[0], to[1]}}, ring_, part_, hole_ != 0});
    }
  }

  void check(const Polygon::Ring& ring) const {
    if (ring.size() < 3) {
      refuse("a ring needs at least 3 vertices, but this has " + std::to_string(ring.size()));
    }
    if (edges_.size() + ring.size() > detail::max_polygon_vertices) {
      refuse("a polygon has at most " + std::to_string(detail::max_polygon_vertices) + " vertices");
    }
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const auto vertex = [&] { return "vertex " + std::to_string(i + 1); };
      if (ring[i].size() != 2) {
        refuse(vertex() + " needs 2 coordinates, but has " + std::to_string(ring[i].size()));
      }
      for (const double coordinate : ring[i]) {
        if (std::abs(coordinate) <= max_coordinate) continue;
        refuse(vertex() + " has the coordinate " + detail::number_text(coordinate) +
               ", but coordinates must be finite and at most 1e150 in size");
      }
    }
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    const std::string ring = hole_ == 0 ? "outer ring" : "hole " + std::to_string(hole_);
    throw Error(ErrorCode::invalid_argument,
                "polygon part " + std::to_string(part_) + ", " + ring + ": " + cause);
  }

  std::vector<detail::PolygonEdge> edges_;
  std::uint32_t part_ = 0;
  std::uint32_t ring_ = 0;
  std::uint32_t hole_ = 0;  ///< Within the part, from 1; 0 for its outer ring.
};

}  // namespace

Polygon::Polygon(const Ring& outer, const std::vector<Ring>& holes) {
  EdgeCollector edges;
  edges.add_part(outer, holes);
  prepared_ = std::move(edges).prepare();
}

Polygon Polygon::from_parts(const std::vector<Part>& parts) {
  EdgeCollector edges;
  for (const Part& part : parts) edges.add_part(part.outer, part.holes);
  Polygon polygon;
  polygon.prepared_ = std::move(edges).prepare();
  return polygon;
}

}  // namespace quadrille
