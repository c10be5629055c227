// The parsers of GeoJSON and WKT on their own, which runs far faster than through a reader.
#include "tools/input/feature_splitter.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/json.hpp"
#include "tools/input/limits.hpp"
#include "tools/input/wkt.hpp"

#include "tests/support/read_input.hpp"

#include <cstdint>
#include <cstdlib>

namespace {

using namespace quadrille::tools;

void parse_feature(GeoJsonParser& parser, std::string_view text) {
  try {
    const GeoJsonObject object = parser.parse(text);
    for (const Part& part : object.geometry) {
      // Polygon queries index with these.
      if (!part.ring_ends.empty() && part.ring_ends.back() > part.positions.size()) std::abort();
      if (!part.polygon_ends.empty() && part.polygon_ends.back() > part.ring_ends.size())
        std::abort();
    }
    for (const Property& property : object.properties) {
      if (!is_valid_utf8(property.name) || !is_valid_utf8(property.value)) std::abort();
    }
  } catch (const BadRow&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  try_wkt(text);
  try {
    Stream bytes("input", std::make_unique<quadrille::test::MemorySource>(text));
    FeatureSplitter splitter(TextInput(std::move(bytes)), max_feature_bytes);
    GeoJsonParser parser;
    while (const auto chunk = splitter.next()) {
      for (const auto& feature : chunk->features) parse_feature(parser, chunk->text_of(feature));
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
