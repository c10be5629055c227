// A polygon as queries use it.
#pragma once

#include "engine/geometry/edge_partition.hpp"

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace quadrille::detail {

/// Every answer is exact, and a point on any edge is inside. Immutable.
class PreparedPolygon {
 public:
  using Rectangle = PlaneRectangle;
  enum class Overlap { outside, crossing, inside };

  explicit PreparedPolygon(std::vector<PolygonEdge> edges) : partition_(std::move(edges)) {}

  /// Empty for a polygon without parts.
  [[nodiscard]] Rectangle bounds() const { return partition_.cells.front().edge_bounds; }

  /// `crossing` if the rectangle touches an edge.
  [[nodiscard]] Overlap classify(const Rectangle& closed) const;

  [[nodiscard]] bool contains(double x, double y) const;

  /// Sets bit `i % 64` of `mask[i / 64]` for each point `i` that is inside, and clears none.
  /// Fastest when the points are neighbours.
  void contains(const double* xs, const double* ys, std::size_t count, std::uint64_t* mask) const;

 private:
  struct PointGroup;

  [[nodiscard]] const PartitionCell& cell_around(const Rectangle& rectangle) const;
  [[nodiscard]] bool touches_edge(const PartitionCell& cell, const Rectangle& rectangle) const;
  [[nodiscard]] bool contains(const PartitionCell& start, Vertex point) const;
  [[nodiscard]] std::uint64_t contains(const PartitionCell& cell, PointGroup& points,
                                       std::uint64_t asked) const;

  template <class Crossed>
  [[nodiscard]] std::uint64_t held_by_parts(const PartitionCell& cell,
                                            const Crossed& crossed) const;

  EdgePartition partition_;
};

}  // namespace quadrille::detail
