// How a PNG's pixels become a raster's values, and back.
#pragma once

#include <quadrille/options.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace quadrille::tools {

/// With the numbers that the PNG standard gives them.
enum class PngColors : std::uint8_t { grey = 0, rgb = 2, palette = 3, grey_alpha = 4, rgba = 6 };

/// All that is needed, besides the values, to write an image as it was read. A value is a pixel's
/// samples end to end, the first highest: 0xRRGGBB, say, or a palette index.
struct PngForm {
  PngColors colors = PngColors::grey;
  int bit_depth = 8;                        ///< Of a sample.
  std::vector<std::uint64_t> palette = {};  ///< 0xRRGGBB.

  /// The alphas of the palette, or the samples of the one transparent colour.
  std::vector<std::uint64_t> transparency = {};

  /// Pixels too long for a value are numbered as they are met. A value is an index into these.
  std::vector<std::uint64_t> long_pixels = {};

  /// The plainest form that holds every value up to `greatest`.
  static PngForm holding(std::uint32_t greatest);

  /// Nothing unless the notes describe a possible image.
  static std::optional<PngForm> from_metadata(const Metadata& metadata);
  [[nodiscard]] Metadata to_metadata() const;

  [[nodiscard]] std::string name() const;  ///< "8-bit RGB".
  [[nodiscard]] std::size_t channels() const;

  /// In the rows of `PngReader` and `PngWriter`, where no sample shares a byte.
  [[nodiscard]] std::size_t sample_bytes() const { return bit_depth == 16 ? 2 : 1; }
  [[nodiscard]] std::size_t pixel_bytes() const { return channels() * sample_bytes(); }

  [[nodiscard]] bool has_long_pixels() const { return pixel_bytes() > sizeof(std::uint32_t); }
  [[nodiscard]] bool holds(std::uint32_t value) const;

  /// These take values that the form holds.
  void encode_row(std::span<const std::uint32_t> values, std::span<std::uint8_t> row) const;
  [[nodiscard]] std::uint32_t rgb_of(std::uint32_t value) const;
};

class PixelDecoder {
 public:
  /// So many still fit in an index's metadata.
  static constexpr std::size_t most_long_pixels = 50'000;

  /// Adds to the form's `long_pixels`.
  explicit PixelDecoder(PngForm& form) : form_(form) {}

  /// Returns false once there are too many different long pixels.
  [[nodiscard]] bool decode_row(std::span<const std::uint8_t> row, std::span<std::uint32_t> values);

 private:
  PngForm& form_;
  std::unordered_map<std::uint64_t, std::uint32_t> numbers_;
};

}  // namespace quadrille::tools
