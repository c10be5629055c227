// A raster in whole cells. Here x and y count from its origin, so y grows upwards.
#pragma once

#include "engine/grid/cell.hpp"

#include <algorithm>
#include <cstdint>

namespace quadrille::detail {

/// Closed below and open above.
struct CellRange {
  std::uint64_t left = 0;
  std::uint64_t bottom = 0;
  std::uint64_t right = 0;
  std::uint64_t top = 0;

  [[nodiscard]] bool empty() const { return left >= right || bottom >= top; }
  [[nodiscard]] std::uint64_t width() const { return right - left; }
  [[nodiscard]] std::uint64_t cells() const { return width() * (top - bottom); }

  friend CellRange operator&(const CellRange& a, const CellRange& b) {
    return {std::max(a.left, b.left), std::max(a.bottom, b.bottom), std::min(a.right, b.right),
            std::min(a.top, b.top)};
  }
  friend bool operator==(const CellRange&, const CellRange&) = default;

  /// Where a cell is in an array of this range's rows, the top one first.
  [[nodiscard]] std::size_t offset_of(std::uint64_t x, std::uint64_t y) const {
    return (top - 1 - y) * width() + (x - left);
  }
};

inline constexpr std::uint64_t y_code_bits = 0x5555'5555'5555'5555;

/// A cell's place in Z-order: the bits of x and y in turn, x first, as in a node's slots.
inline std::uint64_t z_code(std::uint64_t x, std::uint64_t y) {
  const auto spread = [](std::uint64_t bits) {
    bits = (bits | bits << 16) & 0x0000'ffff'0000'ffff;
    bits = (bits | bits << 8) & 0x00ff'00ff'00ff'00ff;
    bits = (bits | bits << 4) & 0x0f0f'0f0f'0f0f'0f0f;
    bits = (bits | bits << 2) & 0x3333'3333'3333'3333;
    return (bits | bits << 1) & y_code_bits;
  };
  return spread(x) << 1 | spread(y);
}

/// A cell of the global grid, of 2^exponent raster cells a side. Its cells' codes are consecutive.
struct Square {
  static constexpr std::size_t quadrants = 4;

  std::uint64_t x = 0;
  std::uint64_t y = 0;
  int exponent = 0;  ///< 0 to 32.

  [[nodiscard]] std::uint64_t side() const { return std::uint64_t{1} << exponent; }
  [[nodiscard]] CellRange range() const { return {x, y, x + side(), y + side()}; }
  [[nodiscard]] std::uint64_t first_code() const { return z_code(x, y); }
  [[nodiscard]] std::uint64_t last_code() const { return first_code() + (side() * side() - 1); }

  [[nodiscard]] Square quadrant(std::size_t slot) const {
    return {x + (slot >> 1) * side() / 2, y + (slot & 1) * side() / 2, exponent - 1};
  }

  /// That of the node that divides it.
  [[nodiscard]] NodeShape shape() const {
    const Square last = quadrant(quadrants - 1);
    return {.role = Role::grid,
            .exponent = exponent,
            .split = {static_cast<double>(last.x), static_cast<double>(last.y)}};
  }
};

}  // namespace quadrille::detail
