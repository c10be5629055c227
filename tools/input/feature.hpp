// A geometry and its properties, as GeoJSON, WKT and GDAL all deliver them.
#pragma once

#include "tools/attributes.hpp"

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace quadrille::tools {

struct Position {
  double x = 0;
  double y = 0;
  std::optional<double> z = {};

  friend bool operator==(const Position&, const Position&) = default;
};

/// One geometry that is not a collection.
struct Part {
  std::string type;                 ///< As GeoJSON spells it, such as "MultiPoint".
  std::vector<Position> positions;  ///< At least enough of them to give the bounds.

  // Only GeoJSON polygons have these.
  std::vector<std::size_t> ring_ends = {};     ///< Offsets into `positions`.
  std::vector<std::size_t> polygon_ends = {};  ///< Offsets into `ring_ends`.

  [[nodiscard]] bool is_points() const { return type == "Point" || type == "MultiPoint"; }
};

/// Collections are flattened.
using Geometry = std::vector<Part>;

struct Property {
  std::string name;
  std::string value;
  ValueType type = ValueType::text;
};

struct Feature {
  Geometry geometry;
  std::vector<double> box;  ///< The bounds that it states for itself, if any: least, then greatest.
  std::vector<Property> properties;
  std::optional<Property> id;   ///< The format's own, beside the properties.
  bool id_is_attribute = true;  ///< Not so where it only counts the features.
};

}  // namespace quadrille::tools
