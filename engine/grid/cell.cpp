#include "engine/grid/cell.hpp"

namespace quadrille::detail {
namespace {

std::optional<int> square_exponent(Level level) {
  if (level.axis != 0 || level.exponent >= grid::side_exponent) return std::nullopt;
  return level.exponent;
}

}  // namespace

NodeShape grid_shape(const Layout& layout, Level level, const double* position) {
  NodeShape shape{.role = Role::grid, .exponent = level.exponent, .axis = level.axis};
  for (std::size_t axis = 0; axis < layout.dimensions; ++axis) {
    shape.split[axis] = grid::center(position[axis], level.exponent_on(axis));
  }
  return shape;
}

Cell whole_space(std::size_t dimensions) {
  static constexpr Position least = Summary::filled(-infinity);
  static constexpr Position greatest = Summary::filled(infinity);
  return {Point(std::span(least.data(), dimensions)),
          Point(std::span(greatest.data(), dimensions))};
}

Cell cell_of(Node node) {
  const Level level = level_of(node);
  Cell cell = whole_space(node.layout().dimensions);
  for (std::size_t axis = 0; axis < node.layout().dimensions; ++axis) {
    const double anchor = grid::next_down(node.split()[axis]);
    const int exponent = level.exponent_on(axis);
    if (exponent == grid::side_exponent) {
      (anchor < 0 ? cell.max : cell.min)[axis] = 0;
    } else if (exponent != grid::top_exponent) {
      cell.min[axis] = grid::corner(anchor, exponent);
      cell.max[axis] = grid::edge_after(cell.min[axis], exponent);
    }
  }
  cell.exponent = square_exponent(level);
  return cell;
}

Cell child_cell(Node node, Cell cell, std::size_t slot) {
  const Layout& layout = node.layout();
  if (slot == layout.pivot_slot()) return cell;
  const auto halve = [&](std::size_t axis, bool high) {
    (high ? cell.min : cell.max)[axis] = node.split()[axis];
  };
  if (layout.is_binary()) {
    halve(node.header().axis, slot == 1);
  } else {
    for (std::size_t axis = 0; axis < layout.dimensions; ++axis) {
      halve(axis, (slot >> (layout.dimensions - 1 - axis) & 1) != 0);
    }
  }
  if (!layout.has_pivots()) cell.exponent = square_exponent(level_of(node).finer(layout));
  return cell;
}

}  // namespace quadrille::detail
