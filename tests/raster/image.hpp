// PNG files as libpng's whole-image calls see them, which the command does not use.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace quadrille::test {

struct Image {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  int color_type = 0;
  int bit_depth = 8;
  std::vector<std::uint16_t> samples = {};
  std::vector<std::uint8_t> palette = {};  ///< Red, green and blue of each entry.
  std::vector<std::uint16_t> transparency = {};

  [[nodiscard]] std::size_t channels() const;

  [[nodiscard]] std::string encode(bool interlaced = false) const;
  static Image decode(const std::string& bytes);

  friend bool operator==(const Image&, const Image&) = default;
};

/// The start of an 8-bit grey image that claims this size, without its pixels.
std::string png_without_pixels(std::uint32_t width, std::uint32_t height, bool interlaced);

}  // namespace quadrille::test
