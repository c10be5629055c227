#include "tools/attributes.hpp"

#include <algorithm>
#include <array>
#include <cctype>

namespace quadrille::tools {
namespace {

constexpr std::string_view attributes_note = "command.attributes";
constexpr std::string_view coordinates_note = "command.coordinates";
constexpr std::string_view heading_escape = "attribute:";

std::optional<std::uint64_t> take_cell_tag(std::string_view& bytes) {
  std::uint64_t tag = 0;
  for (unsigned shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    tag |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return tag;
  }
  return std::nullopt;
}

bool decode_cells(std::string_view cells, std::span<Attribute> attributes) {
  std::size_t column = 0;
  while (!cells.empty()) {
    const auto tag = take_cell_tag(cells);
    if (!tag) return false;
    const auto type = static_cast<ValueType>(*tag % 4);
    const std::uint64_t number = *tag / 4;
    if (type == ValueType::missing) {
      column = number;
      continue;
    }
    if (type > ValueType::json || number > cells.size() || column >= attributes.size()) {
      return false;
    }
    attributes[column++] = {type, cells.substr(0, number)};
    cells.remove_prefix(number);
  }
  return true;
}

/// A list of names is noted as the payload of a row that holds them.
std::string encode_names(const std::vector<std::string>& names) {
  std::string note;
  PayloadWriter writer(note);
  for (std::size_t column = 0; column < names.size(); ++column) writer.add(column, names[column]);
  return note;
}

std::optional<std::vector<std::string>> noted_names(const Metadata& metadata,
                                                    std::string_view key) {
  const auto note = metadata.find(key);
  if (note == metadata.end()) return std::nullopt;
  std::vector<Attribute> cells(note->second.size());  // Every cell takes at least a byte.
  if (!decode_payload(note->second, cells)) return std::nullopt;
  std::vector<std::string> names;
  for (const Attribute& cell : cells) {
    if (cell.type != ValueType::missing) names.emplace_back(cell.value);
  }
  return names;
}

/// Every space, number of dimensions and shape that an index can have, the widest first.
std::vector<IndexOptions> record_layouts() {
  std::vector<IndexOptions> layouts = {
      {.space = Space::geographic},
      {.space = Space::geographic, .shape = Shape::box},
      {.dimensions = 3, .shape = Shape::box},
      {.shape = Shape::box},
  };
  for (std::size_t dimensions = max_dimensions; dimensions >= 2; --dimensions) {
    layouts.push_back({.dimensions = dimensions});
  }
  return layouts;
}

bool is_reserved_heading(std::string_view heading) {
  static const std::vector<std::string> reserved = [] {
    std::vector<std::string> all = {"id", "distance", "query"};
    for (const IndexOptions& layout : record_layouts()) {
      std::ranges::move(coordinate_headings(layout), std::back_inserter(all));
    }
    return all;
  }();
  const auto lower = [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); };
  return std::ranges::any_of(reserved, [&](const std::string& ours) {
    return std::ranges::equal(heading, ours, {}, lower);
  });
}

bool needs_escape(std::string_view name) {
  // A name that looks like an escaped one is escaped too, or the two could not be told apart.
  while (name.starts_with(heading_escape)) name.remove_prefix(heading_escape.size());
  return name.empty() || is_reserved_heading(name);
}

}  // namespace

bool decode_payload(std::string_view payload, std::span<Attribute> attributes) {
  std::ranges::fill(attributes, Attribute{});
  if (payload.empty()) return true;
  if (payload.front() == PayloadWriter::marker && decode_cells(payload.substr(1), attributes)) {
    return true;
  }
  std::ranges::fill(attributes, Attribute{});
  return false;
}

Columns::Columns(const Metadata& metadata)
    : coordinates_(noted_names(metadata, coordinates_note).value_or(std::vector<std::string>())) {
  const auto names = noted_names(metadata, attributes_note);
  for (const std::string& name : names.value_or(std::vector{std::string(plain_payload)})) {
    add_attribute(name);
  }
}

std::size_t Columns::add_attribute(std::string_view name) {
  if (const auto column = find_attribute(name)) return *column;
  numbers_.emplace(name, attributes_.size());
  attributes_.emplace_back(name);
  return attributes_.size() - 1;
}

std::optional<std::size_t> Columns::find_attribute(std::string_view name) const {
  const auto found = numbers_.find(name);
  return found == numbers_.end() ? std::nullopt : std::optional(found->second);
}

Metadata Columns::to_metadata() const {
  return {{std::string(attributes_note), encode_names(attributes_)},
          {std::string(coordinates_note), encode_names(coordinates_)}};
}

std::vector<std::string> coordinate_headings(const IndexOptions& options) {
  if (options.space == Space::geographic) {
    if (options.shape == Shape::box) return {"west", "south", "east", "north"};
    return {"lon", "lat"};
  }
  constexpr std::array<std::string_view, 3> letters = {"x", "y", "z"};
  std::vector<std::string> headings;
  const auto add_corner = [&](const std::string& prefix) {
    for (std::size_t axis = 0; axis < options.dimensions; ++axis) {
      headings.push_back(options.dimensions <= letters.size()
                             ? prefix + std::string(letters.at(axis))
                             : prefix + 'x' + std::to_string(axis + 1));
    }
  };
  if (options.shape == Shape::box) {
    add_corner("min");
    add_corner("max");
  } else {
    add_corner("");
  }
  return headings;
}

std::string attribute_heading(std::string_view name) {
  return std::string(needs_escape(name) ? heading_escape : "").append(name);
}

std::string_view attribute_name(std::string_view heading) {
  const bool escaped = heading.starts_with(heading_escape) && needs_escape(heading);
  return escaped ? heading.substr(heading_escape.size()) : heading;
}

std::optional<IndexOptions> recognize_dump_header(std::span<const std::string> headings) {
  if (headings.empty() || headings.front() != "id") return std::nullopt;
  const auto rest = headings.subspan(1);
  for (const IndexOptions& layout : record_layouts()) {
    const std::vector<std::string> coordinates = coordinate_headings(layout);
    if (rest.size() >= coordinates.size() &&
        std::ranges::equal(rest.first(coordinates.size()), coordinates) &&
        std::ranges::none_of(rest.subspan(coordinates.size()), is_reserved_heading)) {
      return layout;
    }
  }
  return std::nullopt;
}

}  // namespace quadrille::tools
