#include "tests/engine/harness/printing.hpp"

namespace quadrille {

std::ostream& operator<<(std::ostream& out, const Point& point) {
  out.precision(17);
  out << '(';
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    out << (axis == 0 ? "" : ", ") << point[axis];
  }
  return out << ')';
}

std::ostream& operator<<(std::ostream& out, const Box& box) {
  return out << box.min << " to " << box.max;
}

std::ostream& operator<<(std::ostream& out, const Cell& cell) {
  out << cell.min << " to " << cell.max;
  if (cell.exponent) out << ", side 2^" << *cell.exponent;
  return out;
}

std::ostream& operator<<(std::ostream& out, const Entry& entry) {
  out << entry.id << " at " << entry.point;
  if (!entry.upper.empty()) out << " to " << entry.upper;
  return out;
}

std::ostream& operator<<(std::ostream& out, const Neighbor& neighbor) {
  out.precision(17);
  return out << neighbor.id << " at distance " << neighbor.distance;
}

std::ostream& operator<<(std::ostream& out, const test::Question& question) {
  if (const auto* box = std::get_if<Box>(&question)) return out << "box " << *box;
  if (const auto* within = std::get_if<Within>(&question)) return out << "within " << within->box;
  if (const auto* containing = std::get_if<Containing>(&question)) {
    return out << "containing " << containing->box;
  }
  if (const auto* ball = std::get_if<Ball>(&question)) {
    return out << "ball at " << ball->center << " of radius " << ball->radius;
  }
  if (const auto* half = std::get_if<HalfSpace>(&question)) {
    return out << "half-space " << half->normal << " . p <= " << half->offset;
  }
  const auto print_ring = [&](const char* label, const Polygon::Ring& ring) {
    out << label;
    for (std::size_t i = 0; i < ring.size() && i < 16; ++i) out << ring[i];
    if (ring.size() > 16) out << "...";
  };
  const auto& parts = std::get<test::Parts>(question);
  out << "polygon of " << parts.size() << " parts";
  for (std::size_t i = 0; i < parts.size() && i < 4; ++i) {
    print_ring(", outer ", parts[i].outer);
    for (const Polygon::Ring& hole : parts[i].holes) print_ring(", hole ", hole);
  }
  return out;
}

}  // namespace quadrille
