#pragma once

#include <quadrille/results.hpp>

#include <string>

namespace quadrille::tools {

/// A feature's "geometry" member. A box also gets a "bbox", and its polygon is cut in two where it
/// crosses the antimeridian, as RFC 7946 asks.
void append_geojson_geometry(std::string& out, const Entry& entry);

}  // namespace quadrille::tools
