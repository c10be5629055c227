#pragma once

#include "engine/raster/square.hpp"

#include <quadrille/raster.hpp>

#include <array>
#include <bit>
#include <optional>
#include <string>

namespace quadrille::detail {

/// Fills in the defaults, and refuses options that make no raster.
RasterOptions resolve_raster_options(const std::string& path, RasterOptions options);

/// Translates between a raster's cells and its users' coordinates and windows.
class RasterFrame {
 public:
  using CellPlace = std::array<std::uint64_t, 2>;

  explicit RasterFrame(const RasterOptions& options) : options_(options) {}

  [[nodiscard]] CellRange extent() const { return {0, 0, options_.width, options_.height}; }

  /// The smallest square that covers the raster.
  [[nodiscard]] Square root() const {
    return {0, 0, static_cast<int>(std::bit_width(std::max(options_.width, options_.height) - 1))};
  }

  [[nodiscard]] Box box_of(const CellRange& range) const;
  [[nodiscard]] std::optional<CellPlace> cell_at(const Position& position) const;

  /// The cells whose centres lie between the two corners.
  [[nodiscard]] CellRange range_of(const Position& low, const Position& high) const;

  /// Refuses a window that reaches outside the raster.
  [[nodiscard]] CellRange range_of(const std::string& path, const Window& window) const;
  [[nodiscard]] Window window_of(const CellRange& range) const;

 private:
  [[nodiscard]] std::uint64_t cells_along(std::size_t axis) const {
    return axis == 0 ? options_.width : options_.height;
  }
  [[nodiscard]] double coordinate(std::size_t axis, double cells) const {
    return options_.origin[axis] + cells * options_.cell_size[axis];
  }

  /// How many of an axis's cells have their centre below `limit`.
  [[nodiscard]] std::uint64_t centers_below(std::size_t axis, double limit) const;

  const RasterOptions& options_;
};

}  // namespace quadrille::detail
