#pragma once

#include "engine/node/layout.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>

namespace quadrille::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// What a parent knows of a child: how many records lie below, and the tight box around them.
struct Summary {
  std::uint64_t count = 0;
  Position min = filled(infinity);
  Position max = filled(-infinity);

  void add(const Layout& layout, Row row) {
    const std::size_t upper = layout.width - layout.dimensions;
    for (std::size_t axis = 0; axis < layout.dimensions; ++axis) {
      widen(axis, row[axis], row[upper + axis]);
    }
    // A box that crosses the antimeridian reaches both ends of the longitudes.
    if (row[0] > row[upper]) widen(0, -180, 180);
    ++count;
  }

  void widen(std::size_t axis, double low, double high) {
    min[axis] = std::min(min[axis], low);
    max[axis] = std::max(max[axis], high);
  }

  [[nodiscard]] Box box(std::size_t dimensions) const {
    return {Point(std::span(min.data(), dimensions)), Point(std::span(max.data(), dimensions))};
  }

  friend bool operator==(const Summary&, const Summary&) = default;

  static constexpr Position filled(double value) {
    Position position{};
    position.fill(value);
    return position;
  }
};

Summary summarize(const Layout& layout, Rows rows);

struct Subtree {
  Ref ref;
  Summary summary;
};

/// Boxes in columns, as nodes and leaves both store them. For points, `max` is `min`.
struct Columns {
  const double* min;  ///< Box i starts on an axis at `min[axis * size + i]`.
  const double* max;
  std::size_t size;
  std::size_t dimensions;

  [[nodiscard]] double low(std::size_t axis, std::size_t i) const { return min[axis * size + i]; }
  [[nodiscard]] double high(std::size_t axis, std::size_t i) const { return max[axis * size + i]; }
};

}  // namespace quadrille::detail
