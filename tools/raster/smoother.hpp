#pragma once

#include "tools/raster/png_form.hpp"

#include <quadrille/raster.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace quadrille::tools {

/// Gives one value to each largest square of the quadtree whose pixels can all take it without any
/// sample changing by more than a tolerance. The image comes in bands, and the result is the same
/// however high they are.
class Smoother {
 public:
  /// `band_rows` is a power of two, and bands start at its multiples from the bottom.
  Smoother(const RasterOptions& raster, std::uint32_t band_rows, const PngForm& form,
           std::uint32_t tolerance);

  /// Smooths the squares that fit in the band.
  void smooth(const Window& band, std::span<std::uint32_t> values);

  /// Smooths the larger ones, once every band has been written.
  void finish(WritableRaster& raster) const;

 private:
  /// The least and greatest of each channel over some pixels. At first, over none.
  struct Spread {
    std::array<std::uint16_t, 4> low{0xffff, 0xffff, 0xffff, 0xffff};
    std::array<std::uint16_t, 4> high{};
  };

  /// In cells from the origin.
  struct Square {
    std::uint32_t x;
    std::uint32_t y;
    std::uint32_t side;
  };

  [[nodiscard]] Spread spread_of(std::uint32_t value) const;
  [[nodiscard]] std::uint32_t middle_of(const Spread& spread) const;
  [[nodiscard]] bool is_tolerable(const Spread& spread) const;
  [[nodiscard]] Window window_of(const Square& square) const;
  [[nodiscard]] std::size_t tile_number(const Square& tile) const;

  /// Calls `flatten(window, value)` for the largest tolerable squares that are above `unit` in
  /// size. `spread_at` measures those of that size.
  template <class SpreadAt, class Flatten>
  Spread merge(const Square& square, std::uint32_t unit, const SpreadAt& spread_at,
               const Flatten& flatten, bool is_top = true) const;

  std::uint32_t width_;
  std::uint32_t height_;
  std::uint32_t tile_side_;
  std::size_t channels_;
  std::size_t sample_bits_;
  std::uint32_t tolerance_;
  std::vector<Spread> tiles_;  ///< Of the original pixels of each square as high as a band.
};

}  // namespace quadrille::tools
