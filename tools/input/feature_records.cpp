#include "tools/input/feature_records.hpp"

#include "tools/input/coordinate_names.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/limits.hpp"
#include "tools/input/number.hpp"
#include "tools/input/plain_text.hpp"
#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace quadrille::tools {
namespace {

std::array<double, 3> checked_point(const Position& position, const Layout& layout) {
  if (layout.dimensions > 2 && !position.z) {
    throw BadRow(fmt::format("the position ({}, {}) has no z, and the index is 3-D", position.x,
                             position.y));
  }
  const std::array<double, 3> point = {position.x, position.y, position.z.value_or(0)};
  if (const auto fault = find_fault(std::span(point).first(layout.dimensions), {layout.space})) {
    throw BadRow(fmt::format("the coordinate {} {}", point.at(fault->coordinate), fault->reason));
  }
  return point;
}

RecordBatch::Slice write_payload(RecordBatch& batch, const RowAttributes& attributes,
                                 std::optional<double> height = std::nullopt) {
  if (!attributes.write) return {};
  const std::size_t offset = batch.payload_bytes.size();
  PayloadWriter writer(batch.payload_bytes);
  attributes.write(writer);
  if (height) writer.add(attributes.height(), fmt::format("{}", *height), ValueType::json);
  return batch.finish_payload(offset);
}

void add_bounds(RecordBatch& batch, const Geometry& geometry, const Layout& layout,
                std::optional<Id> id, const RowAttributes& attributes) {
  const std::size_t dimensions = layout.dimensions;
  std::vector<double> box(dimensions, max_coordinate);
  box.resize(2 * dimensions, -max_coordinate);
  for (const Part& part : geometry) {
    for (const Position& position : part.positions) {
      const auto point = checked_point(position, layout);
      for (std::size_t axis = 0; axis < dimensions; ++axis) {
        box[axis] = std::min(box[axis], point.at(axis));
        box[dimensions + axis] = std::max(box[dimensions + axis], point.at(axis));
      }
    }
  }
  batch.add(box, id, write_payload(batch, attributes));
}

void add_points(RecordBatch& batch, const Geometry& geometry, const Layout& layout,
                std::optional<Id> id, const RowAttributes& attributes) {
  // All that can fail comes first, so that a bad member leaves none of the others behind.
  const std::size_t start = batch.payload_bytes.size();
  std::optional<RecordBatch::Slice> shared;
  std::vector<std::pair<std::array<double, 3>, RecordBatch::Slice>> members;
  for (const Part& part : geometry) {
    if (!part.is_points()) {
      throw BadRow(
          fmt::format("a {} is not a point (--boxes loads the bounds of any geometry)", part.type));
    }
    for (const Position& position : part.positions) {
      const auto point = checked_point(position, layout);
      if (layout.dimensions == 2 && position.z && std::isfinite(*position.z) && attributes.write) {
        members.emplace_back(point, write_payload(batch, attributes, position.z));
        batch.finish_payload(start);  // The limit holds for all these copies together.
      } else {
        if (!shared) shared = write_payload(batch, attributes);
        members.emplace_back(point, *shared);
      }
    }
  }
  if (id && members.size() > 1) {
    throw BadRow(fmt::format("its {} points cannot share the id {}", members.size(), *id));
  }
  for (const auto& [point, payload] : members) {
    batch.add(std::span(point).first(layout.dimensions), id, payload);
  }
}

const Property* find_property(const Feature& feature, std::string_view name) {
  const auto& all = feature.properties;
  auto found = std::ranges::find(all, name, &Property::name);
  if (found == all.end()) {
    found = std::ranges::find(all, lower_case(name),
                              [](auto& other) { return lower_case(other.name); });
  }
  return found == all.end() ? nullptr : &*found;
}

const Property& require_property(const Feature& feature, std::string_view name,
                                 std::string_view flag) {
  if (const Property* property = find_property(feature, name)) return *property;
  constexpr std::size_t most_shown = 20;
  std::vector<std::string> names;
  for (const Property& property : feature.properties) {
    if (names.size() < most_shown) names.push_back(excerpt(property.name));
  }
  throw BadRow(fmt::format("there is no property {} for {}{}{}", excerpt(name), flag,
                           names.empty() ? "" : "; it has ", fmt::join(names, ", ")));
}

/// Returns the properties that held the coordinates.
std::vector<const Property*> read_place(const Feature& feature, const Layout& layout,
                                        std::vector<double>& place) {
  std::vector<const Property*> sources;
  const auto refuse = [&](std::size_t at, std::string_view reason) {
    return BadRow(fmt::format("property {}: {} {}", excerpt(sources[at]->name),
                              excerpt(sources[at]->value), reason));
  };
  for (const std::string& name : layout.coordinate_names) {
    sources.push_back(&require_property(feature, name, "--coords"));
    const auto number = parse_number(sources.back()->value);
    if (!number) throw refuse(place.size(), "is not a number");
    place.push_back(*number);
  }
  if (const auto fault = find_fault(place, layout)) throw refuse(fault->coordinate, fault->reason);
  return sources;
}

/// Whether the feature's own box says more than its geometry can: that it crosses the
/// antimeridian, or how high it is.
bool needs_stated_box(const Feature& feature, const Layout& layout) {
  const std::vector<double>& box = feature.box;
  return layout.shape == Shape::box && box.size() == layout.width() && !find_fault(box, layout) &&
         (feature.geometry.empty() || layout.dimensions == 3 || box[0] > box[2]);
}

}  // namespace

Layout geometry_layout(std::optional<Space> stated, std::span<const Feature> sample,
                       const ReadOptions& options) {
  Layout layout{options.space_given(stated), 2, options.boxes ? Shape::box : Shape::point, stated};
  std::size_t points = 0;
  std::size_t heights = 0;
  for (const Feature& feature : sample) {
    for (const Part& part : feature.geometry) {
      if (!part.is_points()) continue;
      points += part.positions.size();
      heights += std::ranges::count_if(part.positions, [](auto& at) { return at.z.has_value(); });
    }
  }
  const bool solid = options.dimensions ? options.dimensions == 3
                                        : !options.boxes && points > 0 && heights == points;
  if (layout.space == Space::planar && solid) layout.dimensions = 3;
  return layout;
}

Layout feature_layout(std::optional<Space> stated, std::span<const Feature> sample,
                      const ReadOptions& options) {
  const std::vector<std::string>& names = options.coordinates;
  if (names.size() < 2) {
    Layout layout = geometry_layout(stated, sample, options);
    const auto is_solid = [](const Feature& feature) { return feature.box.size() == 6; };
    if (options.boxes && !options.dimensions && layout.space == Space::planar && !sample.empty() &&
        std::ranges::all_of(sample, is_solid)) {
      layout.dimensions = 3;
    }
    return layout;
  }
  std::vector<std::size_t> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  stated = order_by_names(order, names);
  Layout layout{options.space_given(stated), names.size() / (options.boxes ? 2 : 1),
                options.boxes ? Shape::box : Shape::point, stated, names};
  if (layout.space == Space::geographic) {
    if (layout.dimensions > 2)
      throw UsageError("a geographic index has 2 dimensions; give --coords no height");
    for (std::size_t at = 0; at < names.size(); ++at)
      layout.coordinate_names[at] = names[order[at]];
  }
  return layout;
}

std::string describe_feature_places(const Layout& layout) {
  if (!layout.coordinate_names.empty()) {
    return fmt::format("coordinates: the properties {}", fmt::join(layout.coordinate_names, ", "));
  }
  return layout.shape == Shape::box ? "coordinates: the bounds of each geometry"
                                    : "coordinates: the points of each geometry";
}

std::string unused_name(const Feature& feature, std::string name) {
  while (std::ranges::count(feature.properties, name, &Property::name) > 0)
    name.insert(0, "feature_");
  return name;
}

std::size_t attribute_number(Columns& columns, std::string_view name) {
  if (const auto number = columns.find_attribute(name)) return *number;
  if (columns.attributes().size() >= max_columns) {
    throw BadRow(fmt::format("with {} there are more than {} different attributes, the limit",
                             excerpt(name), max_columns));
  }
  return columns.add_attribute(name);
}

void add_geometry(RecordBatch& batch, const Geometry& geometry, const Layout& layout,
                  std::optional<Id> id, const RowAttributes& attributes) {
  if (std::ranges::all_of(geometry, [](const Part& part) { return part.positions.empty(); })) {
    throw BadRow("the geometry is missing or empty");
  }
  (layout.shape == Shape::box ? add_bounds : add_points)(batch, geometry, layout, id, attributes);
}

void add_feature(RecordBatch& batch, const Feature& feature, const Layout& layout,
                 const ReadOptions& options, Columns& columns) {
  std::vector<double> place;
  std::vector<const Property*> used;
  if (!layout.coordinate_names.empty()) {
    used = read_place(feature, layout, place);
  } else if (needs_stated_box(feature, layout)) {
    place = feature.box;
  }

  std::optional<Id> id;
  if (options.id) {
    const bool own = feature.id && lower_case(feature.id->name) == lower_case(*options.id);
    used.push_back(own ? &*feature.id : &require_property(feature, *options.id, "--id"));
    id = read_id(used.back()->value, *options.id);
  }

  RowAttributes attributes;
  if (options.attributes) {
    attributes.height = [&] { return attribute_number(columns, unused_name(feature, "z")); };
    attributes.write = [&](PayloadWriter& writer) {
      const auto write = [&](const Property& property, std::string_view name) {
        if (property.type == ValueType::missing || std::ranges::count(used, &property) > 0) return;
        writer.add(attribute_number(columns, name), property.value, property.type);
      };
      if (feature.id && feature.id_is_attribute)
        write(*feature.id, unused_name(feature, feature.id->name));
      for (const Property& property : feature.properties) write(property, property.name);
    };
  }
  if (place.empty()) {
    add_geometry(batch, feature.geometry, layout, id, attributes);
  } else {
    batch.add(place, id, write_payload(batch, attributes));
  }
}

}  // namespace quadrille::tools
