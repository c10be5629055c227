// Cells of the global grid, in all dimensions at once.
#pragma once

#include "engine/geometry/grid.hpp"
#include "engine/node/node.hpp"

#include <quadrille/results.hpp>

#include <array>
#include <cstddef>
#include <string_view>

namespace quadrille::detail {

/// The size of a cell: a square of side 2^exponent or, in a bintree, such a square already halved
/// along the axes before `axis`.
struct Level {
  int exponent = grid::finest_exponent;
  std::size_t axis = 0;

  [[nodiscard]] bool is_top() const { return exponent == grid::top_exponent; }
  [[nodiscard]] bool is_finest() const { return exponent == grid::finest_exponent; }
  [[nodiscard]] int exponent_on(std::size_t a) const { return a < axis ? exponent - 1 : exponent; }
  [[nodiscard]] bool is_coarser_than(Level other) const {
    return exponent > other.exponent || (exponent == other.exponent && axis < other.axis);
  }

  /// That of the cell's children.
  [[nodiscard]] Level finer(const Layout& layout) const {
    if (layout.is_binary() && axis + 1 < layout.dimensions) return {exponent, axis + 1};
    return {exponent - 1, 0};
  }

  friend bool operator==(Level, Level) = default;
};

/// The greatest exponent at which two positions part, and the first axis on which they do.
inline Level first_difference(std::size_t dimensions, const double* a, const double* b) {
  Level level;
  for (std::size_t axis = 0; axis < dimensions; ++axis) {
    const int exponent = grid::parting_exponent(a[axis], b[axis]);
    if (exponent > level.exponent) level = {exponent, axis};
  }
  return level;
}

/// The level of the smallest cell that holds both positions. The finest if they coincide.
inline Level parting_level(const Layout& layout, const double* a, const double* b) {
  const Level level = first_difference(layout.dimensions, a, b);
  return {level.exponent, layout.is_binary() ? level.axis : 0};
}

inline bool precedes_in_z_order(std::size_t dimensions, const double* a, const double* b) {
  const std::size_t axis = first_difference(dimensions, a, b).axis;
  return a[axis] < b[axis];
}

inline Level level_of(Node node) { return {node.header().exponent, node.header().axis}; }

/// Some position in a grid node's cell.
inline Position anchor_of(Node node) {
  Position anchor{};
  for (std::size_t axis = 0; axis < node.layout().dimensions; ++axis) {
    anchor[axis] = grid::next_down(node.split()[axis]);
  }
  return anchor;
}

inline bool cell_contains(Node node, const double* position) {
  const Level level = level_of(node);
  for (std::size_t axis = 0; axis < node.layout().dimensions; ++axis) {
    const double anchor = grid::next_down(node.split()[axis]);
    if (grid::parting_exponent(anchor, position[axis]) > level.exponent_on(axis)) return false;
  }
  return true;
}

/// The node for the cell of that level around `position`.
NodeShape grid_shape(const Layout& layout, Level level, const double* position);

/// A quadtree node's slots.
inline constexpr std::array<std::string_view, 4> quadrant_labels{"SW", "NW", "SE", "NE"};

Cell whole_space(std::size_t dimensions);

/// A grid node's own cell, which may be smaller than the room that its parent gives it.
Cell cell_of(Node node);

/// The part of a branch's `cell` that lies behind one of its slots.
Cell child_cell(Node node, Cell cell, std::size_t slot);

}  // namespace quadrille::detail
