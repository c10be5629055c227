#include "tools/input/json.hpp"

#include "tools/input/input_error.hpp"
#include "tools/input/limits.hpp"
#include "tools/input/number.hpp"

#include <fmt/format.h>
#include <simdjson.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace quadrille::tools {
namespace {

namespace ondemand = simdjson::ondemand;

static_assert(json_padding >= simdjson::SIMDJSON_PADDING);

/// Numbers are taken as text: they may have more digits than any machine type holds.
std::string_view token_of(ondemand::value& value) { return trim(value.raw_json_token()); }

bool is_json_number(std::string_view text) {
  const auto skip_one_of = [&](std::string_view letters) {
    const bool found = !text.empty() && letters.find(text.front()) != std::string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto skip_digits = [&] {
    const std::size_t before = text.size();
    while (!text.empty() && text.front() >= '0' && text.front() <= '9') text.remove_prefix(1);
    return text.size() < before;
  };
  skip_one_of("-");
  if (!skip_one_of("0") && !skip_digits()) return false;
  if (skip_one_of(".") && !skip_digits()) return false;
  if (skip_one_of("eE")) {
    skip_one_of("+-");
    if (!skip_digits()) return false;
  }
  return text.empty();
}

/// The parser checks only what is visited, and attributes are written out again as JSON.
void validate_json(ondemand::value& value) {
  const std::string_view token = token_of(value);
  if (token == "{") {
    for (ondemand::field member : value.get_object()) {
      member.unescaped_key().value();
      validate_json(member.value());
    }
  } else if (token == "[") {
    for (ondemand::value element : value.get_array()) validate_json(element);
  } else if (token.starts_with('"')) {
    value.get_string().value();
  } else if (token != "null" && token != "true" && token != "false" && !is_json_number(token)) {
    throw BadRow(fmt::format("{} is not valid JSON", excerpt(token)));
  }
}

Property read_property(std::string_view name, ondemand::value& value) {
  const std::string_view token = token_of(value);
  if (token.starts_with('"')) return {std::string(name), std::string(value.get_string().value())};
  validate_json(value);
  std::string json(token);
  if (token == "{" || token == "[") {
    const std::string_view whole(token.data(), value.current_location().value());
    json.resize(whole.size() + json_padding);
    std::size_t size = 0;
    const auto error = simdjson::minify(whole.data(), whole.size(), json.data(), size);
    if (error != simdjson::SUCCESS) throw simdjson::simdjson_error(error);
    json.resize(size);
  }
  return {std::string(name), std::move(json), ValueType::json};
}

/// Reads "coordinates" into a flat list. The "type" that they must suit may come after them.
class CoordinateReader {
 public:
  void read(ondemand::value& value, std::size_t depth = 1) {
    if (token_of(value) != "[") {
      throw BadRow(fmt::format("the coordinates hold {}, not an array", excerpt(token_of(value))));
    }
    std::array<double, 3> numbers{};
    std::size_t count = 0;
    bool nested = false;
    for (ondemand::value element : value.get_array()) {
      const std::string_view token = token_of(element);
      if (nested || (count == 0 && token == "[")) {
        nested = true;
        read(element, depth + 1);
        continue;
      }
      const auto number = parse_number(token);
      if (!number) throw BadRow(fmt::format("the coordinate {} is not a number", excerpt(token)));
      if (count < numbers.size()) numbers.at(count) = *number;
      ++count;
    }
    if (count > 0) {
      add_position(numbers, count, depth);
    } else if (nested && depth + 1 == position_depth_) {
      part_.ring_ends.push_back(part_.positions.size());
    } else if (nested && depth + 2 == position_depth_) {
      part_.polygon_ends.push_back(part_.ring_ends.size());
    }
  }

  Part finish(std::string_view type) && {
    static constexpr std::array<std::pair<std::string_view, std::size_t>, 6> depths = {
        {{"Point", 1},
         {"MultiPoint", 2},
         {"LineString", 2},
         {"MultiLineString", 3},
         {"Polygon", 3},
         {"MultiPolygon", 4}}};
    const auto* const known = std::ranges::find(depths, type, [](auto& row) { return row.first; });
    if (known == depths.end()) {
      throw BadRow(fmt::format("{} is not a type of GeoJSON geometry", excerpt(type)));
    }
    if (position_depth_ != 0 && position_depth_ != known->second) {
      throw BadRow(fmt::format("the coordinates are not nested as those of a {}", type));
    }
    part_.type = type;
    return std::move(part_);
  }

  [[nodiscard]] std::size_t most_numbers() const { return most_numbers_; }

 private:
  void add_position(const std::array<double, 3>& numbers, std::size_t count, std::size_t depth) {
    if (count < 2) throw BadRow("a position has only one coordinate");
    if (position_depth_ != 0 && position_depth_ != depth) {
      throw BadRow("the coordinates are nested unevenly");
    }
    position_depth_ = depth;
    most_numbers_ = std::max(most_numbers_, count);
    part_.positions.push_back(
        {numbers[0], numbers[1], count > 2 ? std::optional(numbers[2]) : std::nullopt});
  }

  Part part_;
  std::size_t position_depth_ = 0;
  std::size_t most_numbers_ = 0;
};

/// Both {"properties": {"name": "EPSG:3857"}} and the older {"properties": {"code": 3857}}.
std::string read_crs_name(ondemand::value& value) {
  if (token_of(value) != "{") return read_property({}, value).value;
  std::string name = "unnamed";
  for (ondemand::field member : value.get_object()) {
    const std::string_view key = member.unescaped_key();
    if (key == "properties" || key == "name" || key == "code") name = read_crs_name(member.value());
  }
  return name;
}

void read_dumped_point(ondemand::value& value, GeoJsonObject& result) {
  CoordinateReader point;
  point.read(value);
  if (point.most_numbers() > 3) throw BadRow("a point of over 3 dimensions must be loaded as CSV");
  result.geometry.push_back(std::move(point).finish("Point"));
  result.is_dumped_record = true;
}

/// Appends the numbers of a "bbox", or of a dump's {"min": [...], "max": [...]}.
void read_box(ondemand::value& value, std::vector<double>& box) {
  const std::string_view token = token_of(value);
  if (token == "{") {
    for (ondemand::field corner : value.get_object()) read_box(corner.value(), box);
  } else if (token == "[") {
    for (ondemand::value number : value.get_array()) read_box(number, box);
  } else if (const auto number = parse_number(token)) {
    box.push_back(*number);
  }
}

/// Reads the members that only the outermost object has.
void read_feature_member(std::string_view key, ondemand::value& value, GeoJsonObject& result) {
  if (key == "properties" || key == "attributes") {
    if (token_of(value) == "[") {
      if (read_property(key, value).value == "[]") return;  // As PHP writes an empty object.
      throw BadRow("the properties are an array, not an object");
    }
    for (ondemand::field member : value.get_object()) {
      const std::string_view name = member.unescaped_key();
      result.properties.push_back(read_property(name, member.value()));
    }
  } else if (key == "id") {
    result.id = read_property(key, value);
  } else if (key == "bbox" || key == "box") {
    read_box(value, result.box);
    result.is_dumped_record = key == "box";
  } else if (key == "crs") {
    result.crs = read_crs_name(value);
  } else if (key == "point" && token_of(value) == "[") {
    read_dumped_point(value, result);
  }
}

void read_geojson(ondemand::object object, GeoJsonObject& result, bool outermost) {
  std::string_view type;
  std::optional<CoordinateReader> coordinates;
  for (ondemand::field member : object) {
    const std::string_view key = member.unescaped_key();
    ondemand::value& value = member.value();
    if (token_of(value) == "null") continue;
    if (key == "type") {
      type = value.get_string();
    } else if (key == "coordinates") {
      coordinates.emplace().read(value);
    } else if (key == "geometry") {
      read_geojson(value.get_object(), result, false);
    } else if (key == "geometries") {
      for (ondemand::object part : value.get_array()) read_geojson(part, result, false);
    } else if (outermost) {
      read_feature_member(key, value, result);
    }
  }
  if (coordinates) {
    result.geometry.push_back(std::move(*coordinates).finish(type));
  } else if (type.empty() && result.geometry.empty() && !result.is_dumped_record) {
    throw BadRow("this JSON object is not GeoJSON: it has no \"type\"");
  }
}

}  // namespace

bool is_valid_utf8(std::string_view text) { return simdjson::validate_utf8(text); }

struct GeoJsonParser::State {
  ondemand::parser parser;
};

GeoJsonParser::GeoJsonParser() : state_(std::make_unique<State>()) {}
GeoJsonParser::~GeoJsonParser() = default;

GeoJsonObject GeoJsonParser::parse(std::string_view text) {
  try {
    ondemand::document document =
        state_->parser.iterate(text.data(), text.size(), text.size() + json_padding);
    GeoJsonObject result;
    read_geojson(document.get_object(), result, true);
    // The parser's buffers hold a copy of every string, and more copies are about to be made.
    if (text.size() > chunk_bytes) state_->parser = ondemand::parser();
    return result;
  } catch (const simdjson::simdjson_error& error) {
    if (error.error() == simdjson::MEMALLOC) throw std::bad_alloc();
    throw BadRow(fmt::format("{} is not valid GeoJSON: {}", excerpt(text), error.what()));
  }
}

}  // namespace quadrille::tools
