// PNG images, a row of values at a time, from the top. No other file knows of libpng.
#pragma once

#include "tools/input/stream.hpp"
#include "tools/raster/png_form.hpp"

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace quadrille::tools {

class PngSession;

inline constexpr std::uint32_t max_png_side = 1'000'000;
inline constexpr std::uint64_t default_max_pixels = 1'000'000'000;

/// An interlaced image has no whole row until its last pass, so all of it is held in memory.
inline constexpr std::uint64_t max_interlaced_bytes = std::uint64_t{1} << 30;

bool starts_as_png(Stream& stream);

/// A power of two: as many rows as are worth holding at once.
std::uint32_t band_rows(std::uint32_t width);

/// Throws `InputError` for an image that is damaged or too large.
class PngReader {
 public:
  /// Reads the header, and allocates nothing for the pixels unless their number is acceptable.
  PngReader(Stream stream, std::uint64_t max_pixels);
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader();

  [[nodiscard]] std::uint32_t width() const { return width_; }
  [[nodiscard]] std::uint32_t height() const { return height_; }

  /// Its `long_pixels` are complete after the last row.
  [[nodiscard]] const PngForm& form() const { return form_; }

  /// Reads as many rows as `values` has room for. After the last, it verifies the file's end.
  void read_rows(std::span<std::uint32_t> values);

 private:
  void supply(std::span<std::uint8_t> bytes);
  void read_form();
  void check_size(std::uint64_t max_pixels, bool interlaced) const;
  std::span<const std::uint8_t> next_row();

  Stream stream_;
  std::size_t supplied_ = 0;  ///< Of the stream's buffer.
  std::unique_ptr<PngSession> session_;
  std::uint32_t width_ = 0;
  std::uint32_t height_ = 0;
  int passes_ = 1;
  PngForm form_;
  PixelDecoder decoder_{form_};
  std::unique_ptr<std::uint8_t[]> rows_;  ///< One, or all of an interlaced image.
  std::uint32_t rows_read_ = 0;
};

class PngWriter {
 public:
  using Sink = std::function<void(std::string_view)>;

  PngWriter(std::uint32_t width, std::uint32_t height, PngForm form, Sink sink);
  PngWriter(const PngWriter&) = delete;
  PngWriter& operator=(const PngWriter&) = delete;
  ~PngWriter();

  /// Whole rows, of values that the form holds. The last one ends the file.
  void write_rows(std::span<const std::uint32_t> values);

 private:
  void write_form();

  std::unique_ptr<PngSession> session_;
  std::uint32_t width_;
  std::uint32_t rows_left_;
  PngForm form_;
  std::vector<std::uint8_t> row_;
};

}  // namespace quadrille::tools
