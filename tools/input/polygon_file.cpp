#include "tools/input/polygon_file.hpp"

#include "tools/input/compression.hpp"
#include "tools/input/feature_splitter.hpp"
#include "tools/input/file_stream.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/json.hpp"
#include "tools/input/limits.hpp"

#include <utility>
#include <vector>

namespace quadrille::tools {
namespace {

Polygon::Ring ring_of(const Part& part, std::size_t ring) {
  Polygon::Ring vertices;
  for (std::size_t at = ring == 0 ? 0 : part.ring_ends[ring - 1]; at < part.ring_ends[ring]; ++at) {
    vertices.push_back({part.positions[at].x, part.positions[at].y});
  }
  return vertices;
}

void collect_polygons(const Geometry& geometry, std::vector<Polygon::Part>& polygons) {
  for (const Part& part : geometry) {
    if (!part.type.ends_with("Polygon")) continue;
    std::size_t ring = 0;
    for (const std::size_t end : part.polygon_ends) {
      if (ring == end) continue;
      polygons.push_back({.outer = ring_of(part, ring)});
      while (++ring < end) polygons.back().holes.push_back(ring_of(part, ring));
    }
  }
}

}  // namespace

Polygon read_polygon_file(const std::filesystem::path& path) {
  Stream bytes = open_file(path);
  decompress(bytes);
  const std::string name = bytes.name();
  FeatureSplitter splitter(TextInput(std::move(bytes)), max_polygon_bytes);

  GeoJsonParser parser;
  std::vector<Polygon::Part> polygons;
  while (const auto chunk = splitter.next()) {
    for (const FeatureChunk::Extent& feature : chunk->features) {
      try {
        collect_polygons(parser.parse(chunk->text_of(feature)).geometry, polygons);
      } catch (const BadRow& fault) {
        throw InputError(name, chunk->line_at(feature.offset), fault.what());
      }
    }
  }
  if (polygons.empty()) throw InputError(name, "there is no Polygon or MultiPolygon in it");
  try {
    return Polygon::from_parts(polygons);
  } catch (const Error& error) {
    throw InputError(name, error.what());
  }
}

}  // namespace quadrille::tools
