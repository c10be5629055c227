#include "engine/index/arguments.hpp"

#include "engine/index/refuse.hpp"
#include "engine/node/summary.hpp"

#include <algorithm>
#include <cstring>
#include <limits>

namespace quadrille::detail {

Position Arguments::position(std::span<const double> point, std::string_view what) const {
  check_size(point.size(), what);
  Position result{};
  for (std::size_t axis = 0; axis < point.size(); ++axis) result[axis] = point[axis];
  if (!in_range(result.data(), point.size())) check_point(result.data(), what, false);
  return result;
}

void Arguments::query_box(std::span<const double> min, std::span<const double> max, Position& low,
                          Position& high) const {
  check_size(min.size(), "the box");
  check_size(max.size(), "the box");
  for (std::size_t axis = 0; axis < min.size(); ++axis) {
    low[axis] = min[axis];
    high[axis] = max[axis];
  }
  const bool ordinary = in_range(min.data(), min.size()) && in_range(max.data(), max.size()) &&
                        std::equal(min.begin(), min.end(), max.begin(), std::less_equal());
  if (!ordinary) check_box(low.data(), high.data(), "the box", true);
}

bool Arguments::make_ordinary_rows(const Id* ids, const double* coordinates, Rows rows) const {
  rows.typed([&]<std::size_t Stride>(std::span<std::array<double, Stride>> items) {
    for (std::size_t i = 0; i < items.size(); ++i) {
      std::memcpy(items[i].data(), coordinates + i * (Stride - 1), (Stride - 1) * sizeof(double));
      items[i].back() = id_word(ids[i]);
    }
  });
  for (std::size_t i = 0; layout_.boxes && i < rows.size(); ++i) {
    if (!is_stored_row(rows[i])) return false;
  }
  return in_range(coordinates, rows.size() * layout_.width);
}

bool Arguments::is_stored_row(Row row) const {
  for (std::size_t axis = layout_.geographic ? 1 : 0; layout_.boxes && axis < layout_.dimensions;
       ++axis) {
    if (row[axis] > row[layout_.dimensions + axis]) return false;
  }
  return in_range(row.data(), layout_.width);
}

RowBuffer Arguments::row(Id id, const Point& point, std::string_view payload) const {
  if (layout_.boxes) refuse("this index holds boxes, not points");
  check_size(point.size(), "the point");
  check_payload(payload);
  RowBuffer result;
  make_row(id, point.data(), result.data());
  return result;
}

RowBuffer Arguments::row(Id id, const Box& box, std::string_view payload) const {
  if (!layout_.boxes) refuse("this index holds points, not boxes");
  check_size(box.min.size(), "the box");
  check_size(box.max.size(), "the box");
  check_payload(payload);
  Position corners{};
  std::ranges::copy(box.max, std::ranges::copy(box.min, corners.begin()).out);
  RowBuffer result;
  make_row(id, corners.data(), result.data());
  return result;
}

void Arguments::check_distance(double distance, std::string_view what) const {
  if (!(distance >= 0))
    refuse(std::string(what) + " must be 0 or more, not " + number_text(distance));
}

void Arguments::check_size(std::size_t coordinates, std::string_view what) const {
  if (coordinates == layout_.dimensions) return;
  refuse(std::string(what) + " has " + std::to_string(coordinates) +
         " coordinates, but the index has " + std::to_string(layout_.dimensions) + " dimensions");
}

std::size_t Arguments::items_in(std::span<const double> array, std::size_t width) const {
  if (array.size() % width != 0) {
    refuse("an array of " + std::to_string(array.size()) +
           " coordinates does not divide into rows of " + std::to_string(width));
  }
  return array.size() / width;
}

void Arguments::refuse(const std::string& cause) const { detail::refuse(path_, cause); }

void Arguments::check_row(double* row) const {
  try {
    if (layout_.boxes) {
      check_box(row, row + layout_.dimensions, "the box", false);
    } else {
      check_point(row, "the point", false);
    }
  } catch (const Error& error) {
    const Id id = id_of({row, layout_.stride()});
    throw Error(error.code(), std::string(error.what()) + " (id " + std::to_string(id) + ")");
  }
}

void Arguments::check_point(double* point, std::string_view what, bool may_be_infinite) const {
  for (std::size_t axis = 0; axis < layout_.dimensions; ++axis) {
    const double value = point[axis];
    const auto fault = [&](std::string_view rule) {
      refuse(axis_name(axis) + " of " + std::string(what) + " is " + number_text(value) + ", " +
             std::string(rule));
    };
    if (may_be_infinite && std::isinf(value)) continue;
    if (!std::isfinite(value)) fault("which is not a finite number");
    if (!layout_.geographic) {
      if (std::abs(value) > max_coordinate) fault("beyond the limit of 1e150");
    } else if (axis == 0) {
      if (value < -180 || value > 360) fault("outside -180 to 360");
    } else if (std::abs(value) > 90) {
      const bool swapped = std::abs(point[0]) <= 90 && value >= -180 && value <= 360;
      fault(swapped ? "beyond 90; longitude comes first, so are the two swapped?" : "beyond 90");
    }
  }
  if (layout_.geographic && point[0] > 180 && point[0] <= 360) point[0] -= 360;
}

void Arguments::check_box(double* low, double* high, std::string_view what,
                          bool may_be_infinite) const {
  const double west = low[0];
  const double east = high[0];
  check_point(low, what, may_be_infinite);
  check_point(high, what, may_be_infinite);
  for (std::size_t axis = 0; axis < layout_.dimensions; ++axis) {
    const bool may_wrap = layout_.geographic && axis == 0 && std::isfinite(west - east);
    if (low[axis] > high[axis] && !may_wrap) {
      refuse(std::string(what) + " is reversed: " + axis_name(axis) + " runs from " +
             number_text(low[axis]) + " down to " + number_text(high[axis]));
    }
    if (layout_.geographic && (low[axis] == infinity || high[axis] == -infinity)) {
      refuse(axis_name(axis) + " of " + std::string(what) + " lies wholly at infinity");
    }
    // Every coordinate lies within these, and the bounds of an empty slot do not.
    const double limit = !layout_.geographic ? std::numeric_limits<double>::max()
                         : axis == 0         ? 180
                                             : 90;
    low[axis] = std::clamp(low[axis], -limit, limit);
    high[axis] = std::clamp(high[axis], -limit, limit);
  }
  // Wrapping must not fold a box that goes all the way round, such as 0 to 360.
  if (layout_.geographic && west <= 180 && east > 180 && std::isfinite(east) && high[0] >= low[0]) {
    low[0] = -180;
    high[0] = 180;
  }
}

void Arguments::check_payload(std::string_view payload) const {
  if (payload.size() > max_payload_bytes) {
    refuse("a payload of " + std::to_string(payload.size()) + " bytes is over the limit of 16 MiB");
  }
}

std::string Arguments::axis_name(std::size_t axis) const {
  if (layout_.geographic) return axis == 0 ? "the longitude" : "the latitude";
  return axis < 3 ? std::string(1, "xyz"[axis]) : "coordinate " + std::to_string(axis + 1);
}

}  // namespace quadrille::detail
