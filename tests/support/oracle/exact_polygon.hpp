#pragma once

#include <quadrille/geometry.hpp>

#include <vector>

namespace quadrille::test {

using Parts = std::vector<Polygon::Part>;

/// Point in polygon by a ray over every edge, in unbounded integers where doubles could err.
bool polygon_holds(const Parts& parts, double x, double y);

}  // namespace quadrille::test
