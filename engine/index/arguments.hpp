#pragma once

#include "engine/node/layout.hpp"

#include <quadrille/geometry.hpp>

#include <cmath>
#include <span>
#include <string>
#include <string_view>

namespace quadrille::detail {

/// Checks users' coordinates against an index, and brings longitudes into [-180, 180].
class Arguments {
 public:
  Arguments(const std::string& path, const Layout& layout) : path_(path), layout_(layout) {}

  [[nodiscard]] const Layout& layout() const { return layout_; }

  /// `what` names the argument in messages.
  [[nodiscard]] Position position(std::span<const double> point, std::string_view what) const;

  /// A query's box, whose sides may be infinite. They come back finite.
  void query_box(std::span<const double> min, std::span<const double> max, Position& low,
                 Position& high) const;

  /// Fills `row` from the `width` coordinates of a record.
  void make_row(Id id, const double* coordinates, double* row) const {
    for (std::size_t c = 0; c < layout_.width; ++c) row[c] = coordinates[c];
    row[layout_.width] = id_word(id);
    if (layout_.boxes || !in_range(row, layout_.width)) check_row(row);
  }

  /// The same for many at once. Returns false if any needs `make_row` to correct or refuse it.
  bool make_ordinary_rows(const Id* ids, const double* coordinates, Rows rows) const;

  /// Whether `make_row` could have made it.
  [[nodiscard]] bool is_stored_row(Row row) const;

  [[nodiscard]] RowBuffer row(Id id, const Point& point, std::string_view payload) const;
  [[nodiscard]] RowBuffer row(Id id, const Box& box, std::string_view payload) const;

  void check_distance(double distance, std::string_view what) const;
  void check_size(std::size_t coordinates, std::string_view what) const;

  /// The number of items of `width` in a flat array.
  [[nodiscard]] std::size_t items_in(std::span<const double> array, std::size_t width) const;

  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  /// The quick test, which needs no message and no wrapping.
  [[nodiscard]] bool in_range(const double* coordinates, std::size_t count) const {
    const double limits[] = {layout_.geographic ? 180 : max_coordinate,
                             layout_.geographic ? 90 : max_coordinate};
    for (std::size_t c = 0; c < count; ++c) {
      if (!(std::abs(coordinates[c]) <= limits[c % 2])) return false;
    }
    return true;
  }

  void check_row(double* row) const;
  void check_point(double* point, std::string_view what, bool may_be_infinite) const;
  void check_box(double* low, double* high, std::string_view what, bool may_be_infinite) const;
  void check_payload(std::string_view payload) const;
  [[nodiscard]] std::string axis_name(std::size_t axis) const;

  const std::string& path_;
  const Layout& layout_;
};

}  // namespace quadrille::detail
