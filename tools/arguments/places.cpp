#include "tools/arguments/places.hpp"

#include "tools/attributes.hpp"
#include "tools/input/number.hpp"
#include "tools/input/polygon_file.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <limits>

namespace quadrille::tools {
namespace {

double finite_number(std::string_view what, std::string_view text) {
  const std::optional<double> number = parse_number(text);
  if (!number || !std::isfinite(*number)) {
    throw UsageError(fmt::format("{}: '{}' is not a finite number", what, text));
  }
  return *number;
}

double box_side(std::string_view what, std::string_view text, bool is_least) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (text.empty() || text == "*") return is_least ? -infinity : infinity;
  const std::optional<double> number = parse_number(text);
  return number && std::isinf(*number) ? *number : finite_number(what, text);
}

/// The parts of `text`, which must be as many as `names`.
std::vector<std::string_view> named_parts(std::string_view what, std::string_view text,
                                          const std::vector<std::string>& names) {
  std::vector<std::string_view> parts = split_coordinates(text);
  if (parts.size() != names.size()) {
    throw UsageError(fmt::format("{}: this index needs {} numbers ({}), not '{}'", what,
                                 names.size(), fmt::join(names, ","), text));
  }
  return parts;
}

Point point_of(std::string_view what, std::span<const std::string_view> parts) {
  std::array<double, max_dimensions> coordinates{};
  for (std::size_t axis = 0; axis < parts.size(); ++axis) {
    coordinates.at(axis) = finite_number(what, parts[axis]);
  }
  return Point(std::span(coordinates).first(parts.size()));
}

std::vector<std::string> names_of(Shape shape, IndexOptions index) {
  index.shape = shape;
  return coordinate_headings(index);
}

HalfSpace parse_half_space(std::string_view what, std::string_view text,
                           const IndexOptions& index) {
  std::vector<std::string> names = names_of(Shape::point, index);
  for (std::string& name : names) name += " factor";
  names.emplace_back("limit");
  const std::vector<std::string_view> parts = named_parts(what, text, names);
  return {point_of(what, std::span(parts).first(index.dimensions)),
          finite_number(what, parts.back())};
}

Box point_as_box(std::string_view what, std::string_view text, const IndexOptions& index) {
  const Point point = parse_point(what, text, index);
  return {point, point};
}

}  // namespace

std::vector<std::string_view> split_coordinates(std::string_view text) {
  const bool has_commas = text.find(',') != std::string_view::npos;
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find_first_of(has_commas ? "," : " \t");
    const std::string_view part = trim(text.substr(0, end));
    if (has_commas || !part.empty()) parts.push_back(part);
  }
  return parts;
}

Point parse_point(std::string_view what, std::string_view text, const IndexOptions& index) {
  std::vector<std::string_view> parts = split_coordinates(text);
  // Millions of points may come this way, so the names are made only for the error.
  if (parts.size() != index.dimensions) named_parts(what, text, names_of(Shape::point, index));
  return point_of(what, parts);
}

Box parse_box(std::string_view what, std::string_view text, const IndexOptions& index) {
  const std::vector<std::string_view> parts = named_parts(what, text, names_of(Shape::box, index));
  std::vector<double> sides(parts.size());
  for (std::size_t side = 0; side < parts.size(); ++side) {
    sides[side] = box_side(what, parts[side], side < index.dimensions);
  }
  return {Point(std::span(sides).first(index.dimensions)),
          Point(std::span(sides).last(index.dimensions))};
}

double parse_distance(std::string_view what, std::string_view text, const IndexOptions& index) {
  const std::size_t unit_size = text.ends_with("km") ? 2 : text.ends_with('m') ? 1 : 0;
  const std::string_view digits = trim(text.substr(0, text.size() - unit_size));
  const std::optional<double> distance = parse_number(digits);
  if (!distance || std::isnan(*distance) || *distance < 0) {
    throw UsageError(fmt::format("{} takes a distance of 0 or more{}, not '{}'", what,
                                 index.space == Space::geographic ? ", as 800, 800m or 50km" : "",
                                 text));
  }
  if (unit_size > 0 && index.space != Space::geographic) {
    throw UsageError(fmt::format(
        "{}: this index is planar, so give the distance in the unit of its coordinates: {}", what,
        digits));
  }
  if (unit_size < 2) return *distance;
  // Moving the decimal point keeps 1.1km at exactly 1100, which multiplying does not.
  return parse_number(std::string(digits) + "e3").value_or(*distance * 1000);
}

std::vector<Parameter> region_parameters() {
  return {
      {"--box", "MINX,MINY,MAXX,MAXY",
       "The records in a box, or the boxes that meet it.\n"
       "Leave a side open with * or nothing"},
      {"--polygon", "FILE", "The records in the polygons of a GeoJSON file"},
      {"--half-space", "A,B,C", "The records with A*x + B*y <= C"},
      {"--at", "X,Y", "The records exactly at a point, or boxes around it"},
      {"--within", "MINX,MINY,MAXX,MAXY", "The boxes that lie wholly within a box"},
      {"--contains", "MINX,MINY,MAXX,MAXY", "The boxes that contain a whole box, or a point X,Y"},
  };
}

std::string_view given_region(const Arguments& arguments) {
  return arguments.at_most_one_of(
      {"--box", "--polygon", "--half-space", "--at", "--within", "--contains"});
}

std::optional<Region> parse_region(const Arguments& arguments, const IndexOptions& index) {
  const std::string_view flag = given_region(arguments);
  if (flag.empty()) return std::nullopt;
  const std::string text = arguments.values(flag).front();
  if (flag == "--box") return parse_box(flag, text, index);
  if (flag == "--polygon") return read_polygon_file(text);
  if (flag == "--half-space") return parse_half_space(flag, text, index);
  if (flag == "--at") return point_as_box(flag, text, index);
  if (flag == "--within") return Within{parse_box(flag, text, index)};
  const bool is_point = split_coordinates(text).size() == index.dimensions;
  return Containing{is_point ? point_as_box(flag, text, index) : parse_box(flag, text, index)};
}

}  // namespace quadrille::tools
