// A raster: a grid of 32-bit values, stored as a region quadtree. It is one of a file's indexes.
#pragma once

#include <quadrille/export.hpp>
#include <quadrille/geometry.hpp>
#include <quadrille/options.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille {

namespace detail {
class OpenIndex;
}

/// All of these are stored in the file, and fixed for the life of the raster.
struct RasterOptions {
  std::uint32_t width = 0;   ///< In cells, at least 1.
  std::uint32_t height = 0;  ///< Likewise.
  Point origin = {0, 0};     ///< The corner with the least x and y: an image's bottom left.
  Point cell_size = {1, 1};  ///< Along x and along y.

  /// The most runs of equal values in a stored leaf. 1 gives the textbook tree, 0 the default.
  std::size_t leaf_capacity = 0;

  friend bool operator==(const RasterOptions&, const RasterOptions&) = default;
};

/// A rectangle of cells. As in an image, row 0 is the top one, where y is greatest.
struct Window {
  std::uint32_t column = 0;
  std::uint32_t row = 0;
  std::uint32_t width = 0;
  std::uint32_t height = 0;

  [[nodiscard]] std::uint64_t cells() const { return std::uint64_t{width} * height; }

  friend bool operator==(const Window&, const Window&) = default;
};

struct RasterInfo {
  std::string name;
  RasterOptions options;  ///< With the defaults filled in.
  Box bounds;
  Metadata metadata;
};

/// How much of a box has one value.
struct ValueArea {
  std::uint32_t value = 0;
  std::uint64_t cells = 0;
  double area = 0;  ///< Of those cells, in the square of the coordinates' unit.

  friend bool operator==(const ValueArea&, const ValueArea&) = default;
};

/// A handle to one raster as one transaction sees it. It lives, and may be shared between threads,
/// as an `Index` does. A window must lie within the raster; a box need not.
class QUADRILLE_API Raster {
 public:
  Raster() = default;

  [[nodiscard]] RasterInfo info() const;
  [[nodiscard]] std::optional<std::string> metadata(std::string_view key) const;

  /// Nothing outside the bounds. On each axis the cell is `floor((point - origin) / cell_size)`,
  /// but the raster's far edges belong to its last cells.
  [[nodiscard]] std::optional<std::uint32_t> value_at(const Point& point) const;

  /// The cells whose centres lie in `box`, whose sides may be infinite. There may be none.
  [[nodiscard]] Window window_of(const Box& box) const;

  /// The values of those cells, ascending, each with its share.
  [[nodiscard]] std::vector<ValueArea> areas(const Box& box) const;

  /// Copies the window's cells, row by row, to `values`, which must be of just that size.
  void read(const Window& window, std::span<std::uint32_t> values) const;
  [[nodiscard]] std::vector<std::uint32_t> read(const Window& window) const;

 private:
  friend struct detail::Access;

  std::shared_ptr<detail::OpenIndex> open_;
};

/// A raster of a `WriteTransaction`. Every write leaves the tree minimal. A call that throws
/// `ErrorCode::invalid_argument` has changed nothing. After any other failure of a write, the
/// transaction can only be rolled back.
class QUADRILLE_API WritableRaster : public Raster {
 public:
  /// The work follows the window's perimeter and the detail that it replaces, not its area.
  void fill(const Window& window, std::uint32_t value);

  /// The reverse of `read`. A large image can be written a band of rows at a time.
  void write(const Window& window, std::span<const std::uint32_t> values);

  /// Sets a note, or removes it when given no value.
  void set_metadata(std::string_view key, std::optional<std::string_view> value);
};

}  // namespace quadrille
