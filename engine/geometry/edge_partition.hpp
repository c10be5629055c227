// A binary space partition of a polygon's edges.
//
// Lines cut the plane into convex cells until each meets only a few edges. A cut runs along an axis
// or along an edge, so long slanted edges (combs, stars, spirals) part as readily as short ones.
// Each final cell knows which rings hold one reference point in it. The path from there to any
// other point of the cell can cross only the cell's own edges, and they settle the answer.
//
// Edges that cross each other everywhere cannot be parted in linear memory. Cutting then stops at a
// budget, and the cells keep more edges.
#pragma once

#include "engine/geometry/orientation.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace quadrille::detail {

/// Closed. It is empty if a least side exceeds the greatest.
struct PlaneRectangle {
  double min_x, min_y, max_x, max_y;

  static PlaneRectangle empty() {
    constexpr double far = std::numeric_limits<double>::infinity();
    return {far, far, -far, -far};
  }
  static PlaneRectangle around(Vertex point) { return {point.x, point.y, point.x, point.y}; }
  static PlaneRectangle around(const Line& edge) { return around(edge.from).with(around(edge.to)); }

  [[nodiscard]] PlaneRectangle with(const PlaneRectangle& other) const {
    return {std::min(min_x, other.min_x), std::min(min_y, other.min_y),
            std::max(max_x, other.max_x), std::max(max_y, other.max_y)};
  }
  [[nodiscard]] PlaneRectangle within(const PlaneRectangle& other) const {
    return {std::max(min_x, other.min_x), std::max(min_y, other.min_y),
            std::min(max_x, other.max_x), std::min(max_y, other.max_y)};
  }
  [[nodiscard]] bool is_empty() const { return min_x > max_x || min_y > max_y; }
  [[nodiscard]] bool meets(const PlaneRectangle& other) const { return !within(other).is_empty(); }

  friend bool operator==(const PlaneRectangle&, const PlaneRectangle&) = default;
};

struct PolygonEdge {
  Line line;
  std::uint32_t ring = 0;
  std::uint32_t part = 0;
  bool of_hole = false;
};

/// An edge as one cell sees it. An outer ring *admits* the points inside it and a hole those
/// outside it; a part holds the points that all of its rings admit.
struct CellEdge {
  std::uint32_t edge = 0;
  bool reference_is_left = false;
  bool ring_admits_reference = false;
  bool part_is_excluded = false;  ///< By one of its rings that has no edge in the cell.
};

struct PartitionCell {
  PlaneRectangle edge_bounds{};  ///< Around what the cell holds of its edges.

  // A cell that is cut has its halves at `left` and `left + 1`. Edges along the cut go left.
  Line cut;
  std::uint32_t left = 0;

  // A final cell has `cell_edges[begin, end)`, in the polygon's order.
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  bool is_covered = false;  ///< By a part that has no edge in it.
  Vertex reference;

  [[nodiscard]] bool is_final() const { return left == 0; }
};

/// A vertex may be listed in several cells, and positions in those lists have 32 bits.
inline constexpr std::size_t max_polygon_vertices = 100'000'000;

struct EdgePartition {
  /// Each ring's edges must be adjacent, and each part's rings.
  explicit EdgePartition(std::vector<PolygonEdge> polygon_edges);

  std::vector<PolygonEdge> edges;
  std::vector<PartitionCell> cells;  ///< The first is the whole plane.
  std::vector<CellEdge> cell_edges;
};

}  // namespace quadrille::detail
