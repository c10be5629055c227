// Which side of a line a point is on: exactly, for all coordinates up to `max_coordinate`.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace quadrille::detail {

struct Vertex {
  double x = 0;
  double y = 0;

  friend bool operator==(const Vertex&, const Vertex&) = default;
};

/// The directed line through two points, or the segment between them.
struct Line {
  Vertex from;
  Vertex to;
};

// Shewchuk bounds the rounding error of the determinant by (3 + 2^-49) * 2^-53 times the sum of
// its products' sizes. Products that underflow lose less than the least normal double besides.
inline constexpr double orientation_relative_error = 0x1p-51;
inline constexpr double orientation_absolute_error = std::numeric_limits<double>::min();

/// Twice the signed area of the triangle of a line and a point, and how wrong that may be.
struct Determinant {
  double value;
  double error;

  Determinant(const Line& line, Vertex point) {
    const double first = (line.to.x - line.from.x) * (point.y - line.from.y);
    const double second = (line.to.y - line.from.y) * (point.x - line.from.x);
    value = first - second;
    error = (std::abs(first) + std::abs(second)) * orientation_relative_error +
            orientation_absolute_error;
  }
};

/// `orientation` in integer arithmetic: for when the determinant is smaller than its error.
int exact_orientation(const Line& line, Vertex point);

/// 1 if `point` is left of `line`, -1 if it is right of it, and 0 if it is on it.
inline int orientation(const Line& line, Vertex point) {
  const Determinant determinant(line, point);
  if (std::abs(determinant.value) > determinant.error) return determinant.value > 0 ? 1 : -1;
  return exact_orientation(line, point);
}

// Ties are broken by nudging a point by (e, e^2) for a vanishing e, which takes it off every line.

/// Whether the nudge takes a point that is on `line` to its left.
inline bool nudges_left(const Line& line) {
  return line.from.y != line.to.y ? line.to.y < line.from.y : line.to.x > line.from.x;
}

/// Whether the nudged `point` is left of `line`.
inline bool is_left(const Line& line, Vertex point) {
  const int side = orientation(line, point);
  return side != 0 ? side > 0 : nudges_left(line);
}

/// Whether the ends of `edge` are on different sides of the line of the nudged `path`.
inline bool straddles(const Line& edge, const Line& path) {
  const auto is_left_of_path = [&](Vertex end) {
    const int side = orientation(path, end);
    return side != 0 ? side > 0 : !nudges_left(path);
  };
  return is_left_of_path(edge.from) != is_left_of_path(edge.to);
}

/// A bit for each of up to 64 points.
struct SideMasks {
  std::uint64_t left = 0;
  std::uint64_t unsure = 0;  ///< Too near the line for doubles to tell. Their `left` means nothing.
};

/// The sides of `count` points, at most 64, by vector instructions.
SideMasks side_masks(const Line& line, const double* xs, const double* ys, std::size_t count);

}  // namespace quadrille::detail
