#include "tools/input/record_batch.hpp"

#include "tools/input/input_error.hpp"
#include "tools/input/number.hpp"
#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <cmath>

namespace quadrille::tools {
namespace {

std::optional<PlaceFault> find_geographic_fault(std::span<const double> coordinates) {
  for (std::size_t at = 0; at < coordinates.size(); at += 2) {
    const double longitude = coordinates[at];
    const double latitude = coordinates[at + 1];
    if (longitude < -180 || longitude > 360) {
      return PlaceFault{at,
                        "is not a longitude, from -180 to 360 (if the coordinates are not "
                        "degrees, give --space planar)"};
    }
    if (std::abs(latitude) > 90) {
      const bool fits_swapped = std::abs(longitude) <= 90 && latitude >= -180 && latitude <= 360;
      return PlaceFault{
          at + 1, fits_swapped ? "is not a latitude, from -90 to 90 (longitude and latitude look "
                                 "swapped; if they are not degrees, give --space planar)"
                               : "is not a latitude, from -90 to 90 (if the coordinates are not "
                                 "degrees, give --space planar)"};
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<PlaceFault> find_fault(std::span<const double> coordinates, const Layout& layout) {
  for (std::size_t at = 0; at < coordinates.size(); ++at) {
    if (std::abs(coordinates[at]) <= max_coordinate) continue;
    return PlaceFault{at, std::isfinite(coordinates[at])
                              ? "is larger than 1e150, the limit for a coordinate"
                              : "is not a finite number"};
  }
  const bool geographic = layout.space == Space::geographic;
  if (geographic) {
    if (const auto fault = find_geographic_fault(coordinates)) return fault;
  }
  if (layout.shape == Shape::box) {
    // A west beyond the east is a box across the antimeridian.
    for (std::size_t axis = geographic ? 1 : 0; axis < layout.dimensions; ++axis) {
      if (coordinates[axis] > coordinates[layout.dimensions + axis]) {
        return PlaceFault{axis, "is greater than the maximum on its axis: the box is reversed"};
      }
    }
  }
  return std::nullopt;
}

void BadRows::merge(const BadRows& later) {
  count += later.count;
  for (const std::string& message : later.first) {
    if (first.size() < most_shown) first.push_back(message);
  }
}

RecordBatch::Slice RecordBatch::finish_payload(std::size_t offset) {
  const std::size_t bytes = payload_bytes.size() - offset;
  if (bytes > max_payload_bytes) {
    payload_bytes.resize(offset);
    throw BadRow(
        fmt::format("the attributes are larger than the limit of {} MiB (--no-attributes "
                    "leaves them out)",
                    max_payload_bytes >> 20));
  }
  return {offset, bytes};
}

Id read_id(std::string_view text, std::string_view column) {
  if (const auto id = parse_whole_number(trim(text))) return *id;
  throw BadRow(
      fmt::format("{}: {} is not an id, a whole number from 0 to 2^64 - 1", column, excerpt(text)));
}

}  // namespace quadrille::tools
