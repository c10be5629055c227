#include "tests/support/oracle/exact_polygon.hpp"

#include <boost/multiprecision/cpp_int.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace quadrille::test {
namespace {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

/// `value` times 2^1127, which is whole for every double.
Integer scaled(double value) {
  int exponent = 0;
  Integer size = static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(value), &exponent), 53));
  size <<= exponent + 1074;
  return value < 0 ? -size : size;
}

/// Positive if (x, y) is left of the line from `a` to `b`.
int turn(const Point& a, const Point& b, double x, double y) {
  const double first = (b[0] - a[0]) * (y - a[1]);
  const double second = (b[1] - a[1]) * (x - a[0]);
  if (std::abs(first - second) > 1e-6 * (std::abs(first) + std::abs(second)) + 1e-200) {
    return first > second ? 1 : -1;
  }
  return ((scaled(b[0]) - scaled(a[0])) * (scaled(y) - scaled(a[1])) -
          (scaled(b[1]) - scaled(a[1])) * (scaled(x) - scaled(a[0])))
      .sign();
}

enum class Place { outside, on_edge, inside };

Place place_in(const Polygon::Ring& ring, double x, double y) {
  bool inside = false;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point& a = ring[i];
    const Point& b = ring[i + 1 < ring.size() ? i + 1 : 0];
    if (y < std::min(a[1], b[1]) || y > std::max(a[1], b[1]) || x > std::max(a[0], b[0])) continue;
    const bool spans = (a[1] > y) != (b[1] > y);
    if (x < std::min(a[0], b[0])) {
      inside ^= spans;
      continue;
    }
    const int side = turn(a, b, x, y);
    if (side == 0) return Place::on_edge;
    inside ^= spans && (side > 0) == (b[1] > a[1]);
  }
  return inside ? Place::inside : Place::outside;
}

}  // namespace

bool polygon_holds(const Parts& parts, double x, double y) {
  for (const Polygon::Part& part : parts) {
    const Place outer = place_in(part.outer, x, y);
    if (outer == Place::on_edge) return true;
    bool inside = outer == Place::inside;
    for (const Polygon::Ring& hole : part.holes) {
      const Place place = place_in(hole, x, y);
      if (place == Place::on_edge) return true;
      inside = inside && place == Place::outside;
    }
    if (inside) return true;
  }
  return false;
}

}  // namespace quadrille::test
