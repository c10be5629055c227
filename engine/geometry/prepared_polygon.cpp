#include "engine/geometry/prepared_polygon.hpp"

#include <bit>
#include <span>

namespace quadrille::detail {
namespace {

constexpr std::uint64_t every_point = ~std::uint64_t{0};

/// Which closed sides of a line a rectangle reaches. Both, if it touches the line.
struct SidesReached {
  bool left;
  bool right;

  SidesReached(const Line& line, const PlaneRectangle& rectangle) {
    const bool rises = line.to.y > line.from.y;
    const bool advances = line.to.x > line.from.x;
    const Vertex leftmost{rises ? rectangle.min_x : rectangle.max_x,
                          advances ? rectangle.max_y : rectangle.min_y};
    const Vertex rightmost{rises ? rectangle.max_x : rectangle.min_x,
                           advances ? rectangle.min_y : rectangle.max_y};
    left = orientation(line, leftmost) >= 0;
    right = orientation(line, rightmost) <= 0;
  }

  [[nodiscard]] bool both() const { return left && right; }
};

}  // namespace

/// Up to 64 points that are tested together. Masks have a bit for each.
struct PreparedPolygon::PointGroup {
  const double* xs;
  const double* ys;
  std::size_t count;
  Rectangle bounds;
  std::uint64_t unsure = 0;  ///< Those that must be tested again, alone and exactly.

  /// Which of the `asked` points are left of the line.
  std::uint64_t left_of(const Line& line, std::uint64_t asked) {
    const SidesReached reached(line, bounds);
    if (!reached.both()) return reached.left ? asked : 0;
    const SideMasks sides = side_masks(line, xs, ys, count);
    unsure |= sides.unsure & asked;
    return sides.left & asked;
  }
};

PreparedPolygon::Overlap PreparedPolygon::classify(const Rectangle& closed) const {
  const Rectangle clipped = closed.within(bounds());
  if (clipped.is_empty()) return Overlap::outside;
  const PartitionCell& cell = cell_around(clipped);
  if (touches_edge(cell, clipped)) return Overlap::crossing;
  // With no edge in the way, the whole rectangle is as any of its points.
  if (clipped != closed) return Overlap::outside;
  return contains(cell, {closed.min_x, closed.min_y}) ? Overlap::inside : Overlap::outside;
}

bool PreparedPolygon::contains(double x, double y) const {
  return bounds().meets(Rectangle::around(Vertex{x, y})) &&
         contains(partition_.cells.front(), {x, y});
}

void PreparedPolygon::contains(const double* xs, const double* ys, std::size_t count,
                               std::uint64_t* mask) const {
  for (std::size_t first = 0; first < count; first += 64) {
    PointGroup points{xs + first, ys + first, std::min<std::size_t>(count - first, 64),
                      Rectangle::empty()};
    for (std::size_t i = 0; i < points.count; ++i) {
      points.bounds = points.bounds.with(Rectangle::around(Vertex{points.xs[i], points.ys[i]}));
    }
    const PartitionCell& cell = cell_around(points.bounds);
    std::uint64_t inside = contains(cell, points, every_point >> (64 - points.count));
    inside &= ~points.unsure;
    for (std::uint64_t rest = points.unsure; rest != 0; rest &= rest - 1) {
      const int i = std::countr_zero(rest);
      if (contains(cell, {points.xs[i], points.ys[i]})) inside |= std::uint64_t{1} << i;
    }
    mask[first / 64] |= inside;
  }
}

/// The smallest cell that has the rectangle in its interior.
const PartitionCell& PreparedPolygon::cell_around(const Rectangle& rectangle) const {
  const PartitionCell* cell = &partition_.cells.front();
  while (!cell->is_final()) {
    const SidesReached reached(cell->cut, rectangle);
    if (reached.both()) break;
    cell = &partition_.cells[reached.left ? cell->left : cell->left + 1];
  }
  return *cell;
}

// NOLINTNEXTLINE(misc-no-recursion): the partition's depth is limited.
bool PreparedPolygon::touches_edge(const PartitionCell& cell, const Rectangle& rectangle) const {
  const Rectangle clipped = rectangle.within(cell.edge_bounds);
  if (clipped.is_empty()) return false;
  if (!cell.is_final()) {
    const SidesReached reached(cell.cut, clipped);
    return (reached.left && touches_edge(partition_.cells[cell.left], clipped)) ||
           (reached.right && touches_edge(partition_.cells[cell.left + 1], clipped));
  }
  for (std::uint32_t i = cell.begin; i < cell.end; ++i) {
    const Line& edge = partition_.edges[partition_.cell_edges[i].edge].line;
    if (clipped.meets(Rectangle::around(edge)) && SidesReached(edge, clipped).both()) return true;
  }
  return false;
}

/// The points of a final cell that some part holds. `crossed` gives, for one of the cell's edges,
/// the points whose path from the reference point crosses it.
template <class Crossed>
std::uint64_t PreparedPolygon::held_by_parts(const PartitionCell& cell,
                                             const Crossed& crossed) const {
  if (cell.is_covered) return every_point;
  std::uint64_t held = 0;
  std::uint64_t admitted = every_point;  // By the part's rings so far.
  std::uint64_t odd = 0;                 // Crossings of the ring so far.
  for (std::uint32_t i = cell.begin; i < cell.end; ++i) {
    const CellEdge& listed = partition_.cell_edges[i];
    const PolygonEdge& edge = partition_.edges[listed.edge];
    odd ^= crossed(edge.line, listed.reference_is_left);

    const PolygonEdge* next =
        i + 1 < cell.end ? &partition_.edges[partition_.cell_edges[i + 1].edge] : nullptr;
    if (next != nullptr && next->ring == edge.ring) continue;
    admitted &= listed.ring_admits_reference ? ~odd : odd;
    odd = 0;
    if (next != nullptr && next->part == edge.part) continue;
    if (!listed.part_is_excluded) held |= admitted;
    admitted = every_point;
  }
  return held;
}

/// The nudged point decides, unless the point itself is on an edge. That takes a tie on the way.
bool PreparedPolygon::contains(const PartitionCell& start, Vertex point) const {
  bool is_tied = false;
  const auto point_is_left = [&](const Line& line) {
    const int side = orientation(line, point);
    is_tied |= side == 0;
    return side != 0 ? side > 0 : nudges_left(line);
  };
  const PartitionCell* cell = &start;
  while (!cell->is_final()) {
    cell = &partition_.cells[point_is_left(cell->cut) ? cell->left : cell->left + 1];
  }
  const Line path{cell->reference, point};
  const std::uint64_t held = held_by_parts(*cell, [&](const Line& edge, bool reference_is_left) {
    return point_is_left(edge) != reference_is_left && straddles(edge, path) ? every_point : 0;
  });
  return held != 0 || (is_tied && touches_edge(start, Rectangle::around(point)));
}

// NOLINTNEXTLINE(misc-no-recursion): the partition's depth is limited.
std::uint64_t PreparedPolygon::contains(const PartitionCell& cell, PointGroup& points,
                                        std::uint64_t asked) const {
  constexpr int worth_a_vector = 3;
  if (std::popcount(asked) < worth_a_vector) {
    points.unsure |= asked;
    return 0;
  }
  if (!cell.is_final()) {
    const std::uint64_t left = points.left_of(cell.cut, asked);
    return contains(partition_.cells[cell.left], points, left) |
           contains(partition_.cells[cell.left + 1], points, asked & ~left);
  }
  return asked & held_by_parts(cell, [&](const Line& edge, bool reference_is_left) {
           const std::uint64_t beyond =
               points.left_of(edge, asked) ^ (reference_is_left ? asked : 0);
           if (beyond == 0) return beyond;
           return points.left_of({cell.reference, edge.from}, beyond) ^
                  points.left_of({cell.reference, edge.to}, beyond);
         });
}

}  // namespace quadrille::detail
