#include "tools/raster/smoother.hpp"

#include <algorithm>
#include <bit>

namespace quadrille::tools {

Smoother::Smoother(const RasterOptions& raster, std::uint32_t band_rows, const PngForm& form,
                   std::uint32_t tolerance)
    : width_(raster.width),
      height_(raster.height),
      tile_side_(band_rows),
      channels_(form.channels()),
      sample_bits_(8 * form.sample_bytes()),
      tolerance_(tolerance),
      tiles_(tile_number({width_ - 1, height_ - 1, 1}) + 1) {}

template <class SpreadAt, class Flatten>
Smoother::Spread Smoother::merge(const Square& square, std::uint32_t unit,
                                 const SpreadAt& spread_at, const Flatten& flatten,
                                 bool is_top) const {
  if (square.side <= unit) return spread_at(square);
  const std::uint32_t half = square.side / 2;
  std::array<std::pair<Square, Spread>, 4> parts;
  std::size_t count = 0;
  Spread whole;
  for (const std::uint32_t y : {square.y, square.y + half}) {
    for (const std::uint32_t x : {square.x, square.x + half}) {
      if (x >= width_ || y >= height_) continue;
      const Spread part = merge({x, y, half}, unit, spread_at, flatten, false);
      for (std::size_t channel = 0; channel < whole.low.size(); ++channel) {
        whole.low[channel] = std::min(whole.low[channel], part.low[channel]);
        whole.high[channel] = std::max(whole.high[channel], part.high[channel]);
      }
      parts[count++] = {{x, y, half}, part};
    }
  }
  // A tolerable square waits for its parent, which may be tolerable too.
  if (is_tolerable(whole)) {
    if (is_top) flatten(window_of(square), middle_of(whole));
  } else if (half > unit) {
    for (const auto& [quadrant, part] : std::span(parts).first(count)) {
      if (is_tolerable(part)) flatten(window_of(quadrant), middle_of(part));
    }
  }
  return whole;
}

void Smoother::smooth(const Window& band, std::span<std::uint32_t> values) {
  const auto cell = [&](std::size_t column, std::size_t row) {
    return &values[(row - band.row) * width_ + column];
  };
  const auto spread_at = [&](const Square& pixel) {
    return spread_of(*cell(pixel.x, height_ - 1 - pixel.y));
  };
  const auto flatten = [&](const Window& window, std::uint32_t value) {
    for (std::size_t row = window.row; row < window.row + window.height; ++row) {
      std::fill_n(cell(window.column, row), window.width, value);
    }
  };
  for (Square tile{0, height_ - band.row - band.height, tile_side_}; tile.x < width_;
       tile.x += tile_side_) {
    tiles_[tile_number(tile)] = merge(tile, 1, spread_at, flatten);
  }
}

void Smoother::finish(WritableRaster& raster) const {
  merge(
      {0, 0, std::bit_ceil(std::max(width_, height_))}, tile_side_,
      [&](const Square& tile) { return tiles_[tile_number(tile)]; },
      [&](const Window& window, std::uint32_t value) { raster.fill(window, value); });
}

Smoother::Spread Smoother::spread_of(std::uint32_t value) const {
  std::array<std::uint16_t, 4> samples{};
  for (std::size_t channel = 0; channel < channels_; ++channel, value >>= sample_bits_) {
    samples[channel] = static_cast<std::uint16_t>(value & ((1U << sample_bits_) - 1));
  }
  return {samples, samples};
}

std::uint32_t Smoother::middle_of(const Spread& spread) const {
  std::uint32_t value = 0;
  for (std::size_t channel = channels_; channel-- > 0;) {
    value = value << sample_bits_ | (spread.low[channel] + spread.high[channel]) / 2U;
  }
  return value;
}

bool Smoother::is_tolerable(const Spread& spread) const {
  return std::ranges::equal(spread.low, spread.high, [&](std::uint32_t low, std::uint32_t high) {
    return high - low <= 2 * tolerance_;
  });
}

Window Smoother::window_of(const Square& square) const {
  const std::uint32_t top = std::min(square.y + square.side, height_);
  return {square.x, height_ - top, std::min(square.side, width_ - square.x), top - square.y};
}

std::size_t Smoother::tile_number(const Square& tile) const {
  const std::size_t across = (width_ - 1) / tile_side_ + 1;
  return tile.y / tile_side_ * across + tile.x / tile_side_;
}

}  // namespace quadrille::tools
