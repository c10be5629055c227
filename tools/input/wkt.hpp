// Geometries that stand in one field of a table.
#pragma once

#include "tools/input/feature.hpp"

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace quadrille::tools {

struct Wkt {
  Geometry geometry;
  std::optional<std::uint64_t> srid;  ///< From the "SRID=4326;" that PostGIS puts in front.
};

/// Well-known text, of any type with straight edges. Measures are dropped. Throws `BadRow`.
Wkt parse_wkt(std::string_view text);

/// The same for text that may well be something else.
std::optional<Wkt> try_wkt(std::string_view text);

/// The numbers of "(41.9, -87.6)" or "41.9, -87.6", in the order written.
std::optional<std::array<double, 2>> parse_pair(std::string_view text);

}  // namespace quadrille::tools
