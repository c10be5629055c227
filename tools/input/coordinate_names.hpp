// What people call coordinates, and coordinate systems.
#pragma once

#include <quadrille/options.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// Columns whose names say that together they are a place.
struct NamedPlace {
  std::vector<std::size_t> columns;  ///< x, y and perhaps z; for a box, the least and the greatest.
  std::optional<Space> space;        ///< Nothing for plain x and y.
  bool qualified = false;            ///< As "stop_lat" is, and "Latitude (deg)" is not.
};

/// Every reading of a header, up to a number that no user would want to see.
std::vector<NamedPlace> find_named_places(std::span<const std::string> names, Shape shape);

/// What the names of columns that the user chose say about their space. If they are latitudes and
/// longitudes the wrong way round, `columns` is put in order.
std::optional<Space> order_by_names(std::vector<std::size_t>& columns,
                                    std::span<const std::string> names);

enum class PairOrder : std::uint8_t { latitude_first, longitude_first };

/// What a name such as "lat_lng" says about a column that holds both numbers.
std::optional<PairOrder> pair_order(std::string_view name);

/// The space of a system such as "EPSG:3857", "urn:ogc:def:crs:OGC:1.3:CRS84" or "4326".
Space space_of_crs(std::string_view name);

/// The columns called `wanted`: exactly if there are any, or else in another case or spacing.
std::vector<std::size_t> find_columns(std::span<const std::string> names, std::string_view wanted);

}  // namespace quadrille::tools
