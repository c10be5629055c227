#include "tools/output/geojson_geometry.hpp"

#include "tools/output/text.hpp"

namespace quadrille::tools {
namespace {

/// The rings of a rectangle: one, anticlockwise.
void append_rectangle_rings(std::string& out, double west, double south, double east,
                            double north) {
  append_json_point(out += "[[", {west, south});
  append_json_point(out += ',', {east, south});
  append_json_point(out += ',', {east, north});
  append_json_point(out += ',', {west, north});
  append_json_point(out += ',', {west, south});
  out += "]]";
}

}  // namespace

void append_geojson_geometry(std::string& out, const Entry& entry) {
  const Point& min = entry.point;
  const Point& max = entry.upper;
  if (max.empty()) {
    append_json_point(out += R"("geometry":{"type":"Point","coordinates":)", entry.point);
    out += '}';
    return;
  }
  out += R"("bbox":[)";
  for (const double side : min) {
    append_json_number(out, side);
    out += ',';
  }
  for (const double side : max) {
    append_json_number(out, side);
    out += ',';
  }
  out.back() = ']';
  if (min[0] <= max[0]) {
    out += R"(,"geometry":{"type":"Polygon","coordinates":)";
    append_rectangle_rings(out, min[0], min[1], max[0], max[1]);
  } else {
    out += R"(,"geometry":{"type":"MultiPolygon","coordinates":[)";
    append_rectangle_rings(out, min[0], min[1], 180, max[1]);
    append_rectangle_rings(out += ',', -180, min[1], max[0], max[1]);
    out += ']';
  }
  out += '}';
}

}  // namespace quadrille::tools
