// The oracle: a raster as a plain array. It shares no code with the engine.
#pragma once

#include <quadrille/quadrille.hpp>

#include <algorithm>
#include <cstdint>
#include <map>
#include <random>
#include <vector>

namespace quadrille::test {

using Values = std::vector<std::uint32_t>;

struct Grid {
  Grid(std::uint32_t columns, std::uint32_t rows, std::uint32_t value = 0)
      : width(columns), height(rows), values(std::size_t{columns} * rows, value) {}

  [[nodiscard]] Window whole() const { return {0, 0, width, height}; }
  [[nodiscard]] std::uint32_t at(std::size_t column, std::size_t row) const {
    return values[row * width + column];
  }

  [[nodiscard]] Values read(const Window& window) const {
    Values part;
    for (std::size_t row = window.row; row < window.row + window.height; ++row) {
      for (std::size_t i = 0; i < window.width; ++i) part.push_back(at(window.column + i, row));
    }
    return part;
  }

  void write(const Window& window, const Values& part) {
    for (std::size_t i = 0; i < part.size(); ++i) {
      values[(window.row + i / window.width) * width + window.column + i % window.width] = part[i];
    }
  }

  /// The cells of a square that is `x` and `y` from the bottom left.
  [[nodiscard]] Window square(std::uint32_t x, std::uint32_t y, std::uint32_t side) const {
    if (x >= width || y >= height) return {};
    const std::uint32_t top = std::min(y + side, height);
    return {x, height - top, std::min(side, width - x), top - y};
  }

  /// The leaves of the minimal quadtree, by its definition.
  [[nodiscard]] std::uint64_t uniform_squares(std::uint32_t x, std::uint32_t y,
                                              std::uint32_t side) const {
    const Values part = read(square(x, y, side));
    if (part.empty()) return 0;
    if (std::ranges::count(part, part[0]) == std::ssize(part)) return 1;
    const std::uint32_t half = side / 2;
    return uniform_squares(x, y, half) + uniform_squares(x + half, y, half) +
           uniform_squares(x, y + half, half) + uniform_squares(x + half, y + half, half);
  }

  [[nodiscard]] std::vector<ValueArea> areas(const RasterOptions& options, const Box& box) const {
    std::map<std::uint32_t, std::uint64_t> cells;
    for (std::uint32_t row = 0; row < height; ++row) {
      const double y = options.origin[1] + (height - row - 0.5) * options.cell_size[1];
      for (std::uint32_t column = 0; column < width; ++column) {
        const double x = options.origin[0] + (column + 0.5) * options.cell_size[0];
        if (x >= box.min[0] && x <= box.max[0] && y >= box.min[1] && y <= box.max[1]) {
          ++cells[at(column, row)];
        }
      }
    }
    std::vector<ValueArea> result;
    result.reserve(cells.size());
    for (const auto& [value, count] : cells) {
      result.push_back(
          {value, count, static_cast<double>(count) * options.cell_size[0] * options.cell_size[1]});
    }
    return result;
  }

  std::uint32_t width;
  std::uint32_t height;
  Values values;
};

/// A number below `limit`.
inline std::uint32_t below(std::mt19937_64& random, std::uint64_t limit) {
  return static_cast<std::uint32_t>(random() % limit);
}

/// The faults that `check` finds, a line each.
inline std::string faults_of(const Database& database) {
  std::string text;
  for (const Fault& fault : check(database.read())) text += fault.message + '\n';
  return text;
}

}  // namespace quadrille::test
