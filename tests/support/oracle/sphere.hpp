// The oracle's geography. A point is a box whose corners are equal.
#pragma once

#include <quadrille/geometry.hpp>

namespace quadrille::test::sphere {

/// As an index stores it: a longitude over 180 loses 360.
Point wrapped(Point point);

bool intersect(const Box& a, const Box& b);
bool covers(const Box& outer, const Box& inner);

/// Metres to the nearest place in `box`.
double distance(const Point& point, const Box& box);

/// How far two sound haversines may differ. The formula loses digits near the antipode.
double tolerance(double distance);

}  // namespace quadrille::test::sphere
