#include "tools/input/coordinate_names.hpp"

#include "tools/input/plain_text.hpp"
#include "tools/subcommand.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <iterator>
#include <utility>

namespace quadrille::tools {
namespace {

constexpr std::size_t most_readings = 16;

using Words = std::vector<std::string>;

/// "decimalLatitude (°N)" is decimal, latitude, n.
Words split_name(std::string_view name) {
  Words words;
  std::string word;
  const auto end_word = [&] {
    if (!word.empty()) words.push_back(lower_case(word));
    word.clear();
  };
  for (std::size_t at = 0; at < name.size(); ++at) {
    const auto letter = static_cast<unsigned char>(name[at]);
    const bool latin_symbol = letter == 0xC2;  // Such as the degree sign and the no-break space.
    if (latin_symbol || (letter < 0x80 && std::isalnum(letter) == 0)) {
      end_word();
      at += latin_symbol ? 1 : 0;
      continue;
    }
    if (!word.empty() && std::isupper(letter) != 0 &&
        std::islower(static_cast<unsigned char>(word.back())) != 0) {
      end_word();
    }
    word += name[at];
  }
  end_word();
  return words;
}

std::string join_words(const Words& words) {
  std::string joined;
  for (const std::string& word : words) joined += word;
  return joined;
}

struct AxisWords {
  std::optional<Space> space;
  std::size_t axis;
  Words words;
};

/// The more telling names come first, so that "X (easting)" is an easting.
const std::vector<AxisWords>& axis_words() {
  static const std::vector<AxisWords> table = {
      {Space::geographic, 0,
       split_name("longitudine longitude longitud längengrad laengengrad lengtegraad länge laenge "
                  "długość boylam долгота 经度 経度 經度 경도 long lng lon")},
      {Space::geographic, 1,
       split_name("latitudine latitude latitud breitengrad breedtegraad breite szerokość enlem "
                  "широта 纬度 緯度 위도 lat")},
      {Space::planar, 0, split_name("eastings easting rechtswert ostwert utme utmx")},
      {Space::planar, 1, split_name("northings northing hochwert nordwert utmn utmy")},
      {std::nullopt, 0, {"x"}},
      {std::nullopt, 1, {"y"}},
      {std::nullopt, 2, {"z"}},
  };
  return table;
}

/// Words that do not tell one place of a row from another. "West" does: it turns the sign.
bool is_filler(std::string_view word) {
  static const Words fillers = split_name(
      "deg degree degrees dd dec decimal wgs wgs84 84 gps geo coord coords coordinate coordinates "
      "coordenada coordonnée koordinate koord point pos position m meters metres in n e north east "
      "x y");
  return std::ranges::find(fillers, word) != fillers.end();
}

struct AxisName {
  std::size_t column = 0;
  std::optional<Space> space;
  std::size_t axis = 0;
  std::string qualifier;  ///< The rest of the name, which the other axes must share.
};

/// What remains of a name that has `axis` as a word of its own.
std::optional<std::string> qualifier_beside(const Words& words, const std::string& axis) {
  if (std::ranges::find(words, axis) == words.end()) return std::nullopt;
  std::string qualifier;
  for (const std::string& word : words) qualifier += word == axis || is_filler(word) ? "" : word;
  return qualifier;
}

/// The same for a name written as one word, such as "STOPLAT" or "xcoord".
std::optional<std::string> qualifier_within(std::string_view name, std::string_view axis) {
  if (!name.starts_with(axis) && !name.ends_with(axis)) return std::nullopt;
  const std::string_view rest =
      name.substr(name.starts_with(axis) ? axis.size() : 0, name.size() - axis.size());
  if (rest.empty() || (rest.size() > 1 && is_filler(rest))) return "";
  return axis.size() > 1 ? std::optional<std::string>(rest) : std::nullopt;
}

/// "xmin" and "maxlat" are two words each.
Words split_extremes(const Words& words) {
  const auto is_extreme = [](std::string_view word) { return word == "min" || word == "max"; };
  Words split;
  for (const std::string& word : words) {
    std::size_t cut = 0;
    if (word.size() > 3 && is_extreme(word.substr(0, 3))) cut = 3;
    if (word.size() > 3 && is_extreme(word.substr(word.size() - 3))) cut = word.size() - 3;
    if (cut > 0) split.push_back(word.substr(0, cut));
    split.push_back(word.substr(cut));
  }
  return split;
}

std::optional<AxisName> classify_name(std::string_view name, std::size_t column) {
  constexpr std::size_t longest_name = 80;
  // Rows of data come here too, while the header is being looked for.
  if (name.size() > longest_name ||
      name.find_first_not_of("0123456789+-.,; ") == std::string_view::npos)
    return std::nullopt;
  const Words words = split_extremes(split_name(name));
  const std::string joined = join_words(words);
  for (const bool whole_word : {true, false}) {
    for (const AxisWords& row : axis_words()) {
      for (const std::string& axis : row.words) {
        if (joined.find(axis) == std::string::npos) continue;
        const auto qualifier = whole_word && joined != axis ? qualifier_beside(words, axis)
                                                            : qualifier_within(joined, axis);
        if (qualifier) return AxisName{column, row.space, row.axis, *qualifier};
      }
    }
  }
  return std::nullopt;
}

struct Corner {
  NamedPlace place;
  std::string qualifier;
};

std::vector<Corner> find_corners(std::span<const std::string> names) {
  std::vector<AxisName> axes;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (auto axis = classify_name(names[column], column)) axes.push_back(std::move(*axis));
  }
  std::vector<Corner> corners;
  for (const AxisName& x : axes) {
    if (x.axis != 0) continue;
    for (const AxisName& y : axes) {
      if (y.axis != 1 || y.space != x.space || y.qualifier != x.qualifier) continue;
      NamedPlace place{{x.column, y.column}, x.space, !x.qualifier.empty()};
      const auto z = std::ranges::find_if(axes, [&](const AxisName& other) {
        return other.axis == 2 && other.qualifier == x.qualifier;
      });
      if (z != axes.end()) place.columns.push_back(z->column);
      corners.push_back({std::move(place), x.qualifier});
      if (corners.size() == most_readings) return corners;
    }
  }
  return corners;
}

/// Boxes whose sides have names of their own.
void add_boxes_by_sides(std::span<const std::string> names, std::vector<NamedPlace>& boxes) {
  const auto add = [&](std::string_view sides, std::optional<Space> space) {
    NamedPlace box{{}, space};
    for (const std::string& side : split_name(sides)) {
      const std::vector<std::size_t> columns = find_columns(names, side);
      if (columns.size() != 1) return;
      box.columns.push_back(columns.front());
    }
    boxes.push_back(std::move(box));
  };
  add("west south east north", Space::geographic);
  add("left bottom right top", std::nullopt);
}

}  // namespace

std::vector<NamedPlace> find_named_places(std::span<const std::string> names, Shape shape) {
  const std::vector<Corner> corners = find_corners(names);
  std::vector<NamedPlace> places;
  for (const Corner& least : corners) {
    if (shape == Shape::point) {
      places.push_back(least.place);
      continue;
    }
    const std::size_t min = least.qualifier.find("min");
    if (min == std::string::npos) continue;
    const std::string opposite = std::string(least.qualifier).replace(min, 3, "max");
    for (const Corner& greatest : corners) {
      if (greatest.qualifier != opposite || greatest.place.space != least.place.space ||
          greatest.place.columns.size() != least.place.columns.size()) {
        continue;
      }
      NamedPlace box{least.place.columns, least.place.space, opposite != "max"};
      std::ranges::copy(greatest.place.columns, std::back_inserter(box.columns));
      places.push_back(std::move(box));
    }
  }
  if (shape == Shape::box) add_boxes_by_sides(names, places);
  return places;
}

std::optional<Space> order_by_names(std::vector<std::size_t>& columns,
                                    std::span<const std::string> names) {
  if (columns.size() == 4 && lower_case(names[columns[0]]) == "west") return Space::geographic;
  const auto first = classify_name(names[columns[0]], 0);
  const auto second = classify_name(names[columns[1]], 1);
  if (!first || !second || first->space != second->space || first->axis == second->axis) {
    return std::nullopt;
  }
  if (first->space == Space::geographic && first->axis == 1) {
    for (std::size_t at = 0; at + 1 < columns.size(); at += 2)
      std::swap(columns[at], columns[at + 1]);
  }
  return first->space;
}

std::optional<PairOrder> pair_order(std::string_view name) {
  const std::string lower = lower_case(name);
  const std::size_t latitude = lower.rfind("lat");
  const std::size_t longitude = std::min(lower.rfind("lon"), lower.rfind("lng"));
  if (latitude == std::string::npos || longitude == std::string::npos) return std::nullopt;
  return latitude < longitude ? PairOrder::latitude_first : PairOrder::longitude_first;
}

Space space_of_crs(std::string_view name) {
  // WGS 84 and the national and continental systems in degrees that data is published in.
  constexpr std::array<std::uint64_t, 22> geographic_codes = {
      4326, 4979, 4019, 4148, 4167, 4171, 4230, 4258, 4267, 4269, 4277,
      4283, 4301, 4314, 4490, 4612, 4617, 4619, 4674, 6318, 6668, 7844};
  const std::string joined = join_words(split_name(name));
  for (const std::string_view ending : {"crs84", "crs84h", "crs83", "crs27", "wgs84"}) {
    if (joined.ends_with(ending)) return Space::geographic;
  }
  const auto code = parse_whole_number(name.substr(name.find_last_not_of("0123456789") + 1));
  return std::ranges::count(geographic_codes, code.value_or(0)) > 0 ? Space::geographic
                                                                    : Space::planar;
}

std::vector<std::size_t> find_columns(std::span<const std::string> names, std::string_view wanted) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> similar;
  const std::string loose = join_words(split_name(wanted));
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (names[column] == wanted) exact.push_back(column);
    if (!loose.empty() && join_words(split_name(names[column])) == loose) similar.push_back(column);
  }
  return exact.empty() ? similar : exact;
}

}  // namespace quadrille::tools
