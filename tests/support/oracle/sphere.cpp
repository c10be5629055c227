#include "tests/support/oracle/sphere.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace quadrille::test::sphere {
namespace {

constexpr double radius = 6371008.8;
constexpr double degree = std::numbers::pi / 180;

/// Empty by default.
struct Longitudes {
  double west = 1000;
  double east = -1000;
};

/// A box's longitudes within [-180, 180], the antimeridian under both of its names.
std::array<Longitudes, 4> longitudes_of(const Box& box) {
  const bool is_open = std::isinf(box.min[0]) || std::isinf(box.max[0]);
  const double west = std::isinf(box.min[0]) ? -180 : wrapped(box.min)[0];
  const double east = std::isinf(box.max[0]) ? 180 : wrapped(box.max)[0];
  const bool passes_180 = !is_open && box.min[0] <= 180 && box.max[0] > 180;
  std::array<Longitudes, 4> ranges{};
  if (west > east || passes_180) {
    if (east >= west) return {Longitudes{-180, 180}};
    ranges = {Longitudes{west, 180}, Longitudes{-180, east}};
  } else {
    ranges = {Longitudes{west, east}};
    if (east == 180) ranges[2] = {-180, -180};
    if (west == -180) ranges[3] = {180, 180};
  }
  return ranges;
}

bool share_longitude(const Box& a, const Box& b) {
  const auto others = longitudes_of(b);
  return std::ranges::any_of(longitudes_of(a), [&](const Longitudes& one) {
    return std::ranges::any_of(others, [&](const Longitudes& other) {
      return std::max(one.west, other.west) <= std::min(one.east, other.east);
    });
  });
}

double haversine(const Point& a, double longitude, double latitude) {
  const double north = std::sin((latitude - a[1]) * degree / 2);
  const double east = std::sin((longitude - a[0]) * degree / 2);
  const double h = std::min(
      1.0, north * north + std::cos(a[1] * degree) * std::cos(latitude * degree) * east * east);
  return 2 * radius * std::atan2(std::sqrt(h), std::sqrt(1 - h));
}

}  // namespace

Point wrapped(Point point) {
  if (!point.empty() && point[0] > 180) point[0] -= 360;
  return point;
}

bool intersect(const Box& a, const Box& b) {
  if (a.max[1] < b.min[1] || b.max[1] < a.min[1]) return false;
  if ((a.max[1] >= 90 && b.max[1] >= 90) || (a.min[1] <= -90 && b.min[1] <= -90)) return true;
  return share_longitude(a, b);
}

bool covers(const Box& outer, const Box& inner) {
  const auto latitude = [](const Point& corner) { return std::clamp(corner[1], -90.0, 90.0); };
  if (latitude(inner.min) < outer.min[1] || latitude(inner.max) > outer.max[1]) return false;
  if (inner.min[1] >= 90 || inner.max[1] <= -90) return true;
  const auto around = longitudes_of(outer);
  return std::ranges::all_of(longitudes_of(inner), [&](const Longitudes& range) {
    return range.west > range.east || std::ranges::any_of(around, [&](const Longitudes& wide) {
             return wide.west <= range.west && range.east <= wide.east;
           });
  });
}

double distance(const Point& point, const Box& box) {
  if (box.min == box.max) return haversine(point, box.min[0], box.min[1]);
  const auto clamped = [&](double latitude) {
    return std::clamp(latitude, box.min[1], box.max[1]);
  };
  if (share_longitude({point, point}, box)) return haversine(point, point[0], clamped(point[1]));

  // On the west or the east side: at an end, or where the side's great circle comes closest.
  double least = 4 * radius;
  for (const double side : {box.min[0], box.max[0]}) {
    const double closest =
        std::atan2(std::sin(point[1] * degree),
                   std::cos(point[1] * degree) * std::cos((side - point[0]) * degree));
    for (const double latitude : {box.min[1], box.max[1], clamped(closest / degree)}) {
      least = std::min(least, haversine(point, side, latitude));
    }
  }
  return least;
}

double tolerance(double distance) {
  return 1e-7 + 2e-15 * radius / std::max(std::cos(distance / radius / 2), 1e-8);
}

}  // namespace quadrille::test::sphere
