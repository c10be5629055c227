#pragma once

#include <quadrille/geometry.hpp>

#include <filesystem>

namespace quadrille::tools {

/// The union of all Polygons and MultiPolygons in a GeoJSON geometry, Feature or
/// FeatureCollection; "-" is standard input. Throws `InputError` if it is faulty or has none.
Polygon read_polygon_file(const std::filesystem::path& path);

}  // namespace quadrille::tools
