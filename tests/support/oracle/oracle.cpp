#include "tests/support/oracle/oracle.hpp"

#include "tests/support/oracle/sphere.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

namespace quadrille::test {

Region to_region(const Question& question) {
  return std::visit(
      [](const auto& shape) -> Region {
        if constexpr (std::is_same_v<decltype(shape), const Parts&>) {
          return Polygon::from_parts(shape);
        } else {
          return shape;
        }
      },
      question);
}

Oracle::Oracle(const IndexOptions& options, const std::vector<Record>& records)
    : options_(options) {
  for (const Record& record : records) put(record);
}

void Oracle::put(Record record) {
  if (is_geographic()) {
    record.point = sphere::wrapped(record.point);
    record.upper = sphere::wrapped(record.upper);
  }
  const Id id = record.id;
  records_[id] = std::move(record);
}

Verdict Oracle::matches(const Question& question, const Entry& entry) const {
  const auto verdict = [](bool yes) { return yes ? Verdict::yes : Verdict::no; };
  if (const auto* ball = std::get_if<Ball>(&question)) {
    const double away = distance(ball->center, entry);
    if (std::abs(away - ball->radius) < tolerance(away)) return Verdict::either;
    return verdict(away <= ball->radius);
  }
  if (const auto* box = std::get_if<Box>(&question)) return verdict(intersect(*box, entry.box()));
  if (const auto* within = std::get_if<Within>(&question)) {
    return verdict(covers(within->box, entry.box()));
  }
  if (const auto* containing = std::get_if<Containing>(&question)) {
    return verdict(covers(entry.box(), containing->box));
  }
  if (const auto* half = std::get_if<HalfSpace>(&question)) {
    return verdict(in_half_space(*half, entry.box()));
  }
  return verdict(in_polygon(std::get<Parts>(question), entry.point));
}

double Oracle::distance(const Point& point, const Entry& entry) const {
  if (is_geographic()) return sphere::distance(sphere::wrapped(point), entry.box());
  const Point& upper = entry.upper.empty() ? entry.point : entry.upper;
  double sum = 0;
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    const double gap = point[axis] - std::clamp(point[axis], entry.point[axis], upper[axis]);
    sum += gap * gap;
  }
  return std::sqrt(sum);
}

double Oracle::tolerance(double distance) const {
  return is_geographic() ? sphere::tolerance(distance) : 0;
}

std::optional<Box> Oracle::bounds() const {
  std::optional<Box> bounds;
  for (const auto& [id, record] : records_) {
    Box box = record.box();
    if (box.min[0] > box.max[0]) box = {{-180, box.min[1]}, {180, box.max[1]}};
    if (!bounds) bounds = box;
    for (std::size_t axis = 0; axis < options_.dimensions; ++axis) {
      bounds->min[axis] = std::min(bounds->min[axis], box.min[axis]);
      bounds->max[axis] = std::max(bounds->max[axis], box.max[axis]);
    }
  }
  return bounds;
}

bool Oracle::intersect(const Box& a, const Box& b) const {
  if (is_geographic()) return sphere::intersect(a, b);
  for (std::size_t axis = 0; axis < options_.dimensions; ++axis) {
    if (a.max[axis] < b.min[axis] || b.max[axis] < a.min[axis]) return false;
  }
  return true;
}

bool Oracle::covers(const Box& outer, const Box& inner) const {
  if (is_geographic()) return sphere::covers(outer, inner);
  for (std::size_t axis = 0; axis < options_.dimensions; ++axis) {
    if (inner.min[axis] < outer.min[axis] || inner.max[axis] > outer.max[axis]) return false;
  }
  return true;
}

bool Oracle::in_polygon(const Parts& parts, const Point& point) const {
  if (polygon_holds(parts, point[0], point[1])) return true;
  if (!is_geographic()) return false;

  // The antimeridian and the poles have other names. Only a vertex can take a polygon to a pole.
  if (std::abs(point[0]) == 180 && polygon_holds(parts, -point[0], point[1])) return true;
  const auto reaches = [&](const Polygon::Ring& ring) {
    return std::ranges::any_of(ring, [&](const Point& vertex) { return vertex[1] == point[1]; });
  };
  return std::abs(point[1]) == 90 && std::ranges::any_of(parts, [&](const Polygon::Part& part) {
           return reaches(part.outer) || std::ranges::any_of(part.holes, reaches);
         });
}

bool Oracle::in_half_space(const HalfSpace& half, const Box& box) const {
  double least = 0;
  for (std::size_t axis = 0; axis < options_.dimensions; ++axis) {
    least += std::min(half.normal[axis] * box.min[axis], half.normal[axis] * box.max[axis]);
  }
  return least <= half.offset;
}

}  // namespace quadrille::test
