// All that the command asks of simdjson, whose header is too heavy to include twice.
#pragma once

#include "tools/input/feature.hpp"

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace quadrille::tools {

bool is_valid_utf8(std::string_view text);

/// The parser reads, and ignores, this many bytes past the end of its text.
inline constexpr std::size_t json_padding = 64;

struct GeoJsonObject : Feature {
  std::string crs;                ///< The name in a "crs" member, if it has one.
  bool is_dumped_record = false;  ///< Not GeoJSON, but a line of `dump --records --format jsonl`.
};

/// For one thread at a time.
class GeoJsonParser {
 public:
  GeoJsonParser();
  GeoJsonParser(const GeoJsonParser&) = delete;
  GeoJsonParser& operator=(const GeoJsonParser&) = delete;
  ~GeoJsonParser();

  /// Reads a Feature, a bare geometry, or a FeatureCollection apart from its features. Padding
  /// must follow the text, and its nesting must be within `max_nesting`. Throws `BadRow`.
  GeoJsonObject parse(std::string_view text);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace quadrille::tools
