// Which columns of a table hold its places, going by their names and their first values.
#pragma once

#include "tools/input/table_head.hpp"

#include <quadrille/options.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace quadrille::tools {

enum class PlaceForm : std::uint8_t {
  numbers,             ///< A column for each coordinate. The other forms take one in all.
  wkt,                 ///< POINT (-87.6 41.9)
  latitude_longitude,  ///< (41.9, -87.6)
  longitude_latitude,  ///< (-87.6, 41.9)
};

struct PlaceColumns {
  PlaceForm form = PlaceForm::numbers;
  std::vector<std::size_t> columns;
  std::optional<Space> space;  ///< What the table says, if anything.
  Shape shape = Shape::point;
};

/// The best candidates: one, or none, or several that are equally good. Only a table that
/// `dump` wrote can have another shape than the one asked for.
std::vector<PlaceColumns> find_place_columns(const TableHead& head, Shape shape,
                                             std::optional<std::size_t> id);

/// What a single column holds. Unless the user has `chosen` it, it must leave no doubt.
std::optional<PlaceColumns> place_in_column(const TableHead& head, std::size_t column, Shape shape,
                                            bool chosen);

}  // namespace quadrille::tools
