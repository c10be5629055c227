#include "engine/raster/raster_frame.hpp"

#include "engine/index/refuse.hpp"
#include "engine/node/leaf.hpp"

#include <cmath>
#include <limits>

namespace quadrille::detail {

RasterOptions resolve_raster_options(const std::string& path, RasterOptions options) {
  if (options.width == 0 || options.height == 0) {
    refuse(path, "a raster has a width and a height of at least 1");
  }
  if (options.origin.size() != 2 || options.cell_size.size() != 2) {
    refuse(path, "the origin and the cell size of a raster have 2 coordinates each");
  }
  const RasterFrame frame(options);
  const Box bounds = frame.box_of(frame.extent());
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const double size = options.cell_size[axis];
    if (!(size > 0)) refuse(path, "the cell size must be above 0, not " + number_text(size));
    for (const double edge : {bounds.min[axis], bounds.max[axis]}) {
      if (!(std::abs(edge) <= max_coordinate)) {
        refuse(path, "an edge of the raster is at " + number_text(edge) +
                         ", which is not within the limit of 1e150");
      }
      if (edge + size / 2 == edge) {
        refuse(path, "cells of size " + number_text(size) + " cannot be told apart at " +
                         number_text(edge));
      }
    }
  }
  constexpr std::size_t greatest = std::numeric_limits<decltype(LeafHeader::records)>::max();
  if (options.leaf_capacity == 0) options.leaf_capacity = greatest;
  if (options.leaf_capacity > greatest) {
    refuse(path, "a leaf of a raster holds 1 to " + std::to_string(greatest) + " runs, not " +
                     std::to_string(options.leaf_capacity));
  }
  return options;
}

Box RasterFrame::box_of(const CellRange& range) const {
  const auto corner = [&](std::uint64_t x, std::uint64_t y) {
    return Point{coordinate(0, static_cast<double>(x)), coordinate(1, static_cast<double>(y))};
  };
  return {corner(range.left, range.bottom), corner(range.right, range.top)};
}

std::optional<RasterFrame::CellPlace> RasterFrame::cell_at(const Position& position) const {
  CellPlace cell{};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const auto count = static_cast<double>(cells_along(axis));
    if (position[axis] < options_.origin[axis] || position[axis] > coordinate(axis, count)) {
      return std::nullopt;
    }
    const double cells = (position[axis] - options_.origin[axis]) / options_.cell_size[axis];
    cell[axis] = static_cast<std::uint64_t>(std::min(cells, count - 1));
  }
  return cell;
}

std::uint64_t RasterFrame::centers_below(std::size_t axis, double limit) const {
  // A search over the very sums that define the centres cannot round another way than they do.
  std::uint64_t low = 0;
  for (std::uint64_t high = cells_along(axis); low < high;) {
    const std::uint64_t middle = (low + high) / 2;
    if (coordinate(axis, static_cast<double>(middle) + 0.5) < limit) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

CellRange RasterFrame::range_of(const Position& low, const Position& high) const {
  return {centers_below(0, low[0]), centers_below(1, low[1]),
          centers_below(0, grid::next_up(high[0])), centers_below(1, grid::next_up(high[1]))};
}

CellRange RasterFrame::range_of(const std::string& path, const Window& window) const {
  const std::uint64_t right = std::uint64_t{window.column} + window.width;
  const std::uint64_t end_row = std::uint64_t{window.row} + window.height;
  if (right > options_.width || end_row > options_.height) {
    refuse(path, "the window reaches to column " + std::to_string(right) + " and row " +
                     std::to_string(end_row) + ", but the raster is " +
                     std::to_string(options_.width) + " by " + std::to_string(options_.height));
  }
  return {window.column, options_.height - end_row, right, options_.height - window.row};
}

Window RasterFrame::window_of(const CellRange& range) const {
  if (range.empty()) return {};
  return {static_cast<std::uint32_t>(range.left),
          static_cast<std::uint32_t>(options_.height - range.top),
          static_cast<std::uint32_t>(range.width()),
          static_cast<std::uint32_t>(range.top - range.bottom)};
}

}  // namespace quadrille::detail
