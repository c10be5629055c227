#include "tools/input/wkt.hpp"

#include "tools/input/input_error.hpp"
#include "tools/input/limits.hpp"
#include "tools/input/number.hpp"
#include "tools/input/plain_text.hpp"
#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>

namespace quadrille::tools {
namespace {

struct WktType {
  std::string_view keyword;
  std::string_view name;
  std::size_t brackets;  ///< Around each position.
};

constexpr std::array<WktType, 7> wkt_types = {{{"point", "Point", 1},
                                               {"multipoint", "MultiPoint", 2},
                                               {"linestring", "LineString", 1},
                                               {"multilinestring", "MultiLineString", 2},
                                               {"polygon", "Polygon", 2},
                                               {"multipolygon", "MultiPolygon", 3},
                                               {"geometrycollection", "", 0}}};

const WktType* find_wkt_type(std::string_view lower_text) {
  const auto* const type = std::ranges::find_if(
      wkt_types, [&](const WktType& known) { return lower_text.starts_with(known.keyword); });
  return type == wkt_types.end() ? nullptr : type;
}

class WktParser {
 public:
  explicit WktParser(std::string_view text) : whole_(text), rest_(trim(text)) {}

  Wkt parse() && {
    if (lower_case(rest_.substr(0, 5)) == "srid=") {
      const std::size_t end = rest_.find(';');
      if (end == std::string_view::npos) fail();
      result_.srid = parse_whole_number(rest_.substr(5, end - 5));
      if (!result_.srid) fail();
      rest_.remove_prefix(end + 1);
    }
    read_geometry(1);
    if (!trim(rest_).empty()) fail();
    return std::move(result_);
  }

 private:
  void read_geometry(std::size_t depth) {
    if (depth > max_nesting) {
      throw BadRow(fmt::format("the WKT is nested more than {} levels deep", max_nesting));
    }
    std::string words = read_words();
    const WktType* const type = find_wkt_type(words);
    if (type == nullptr) fail();
    words.erase(0, type->keyword.size());
    const bool empty = words.ends_with("empty");
    if (empty) words.resize(words.size() - std::string_view("empty").size());
    if (!words.empty() && words != "z" && words != "m" && words != "zm") fail();
    if (empty) return;

    third_is_measure_ = words == "m";
    if (type->brackets == 0) {
      read_list([&] { read_geometry(depth + 1); });
      return;
    }
    Part part{std::string(type->name), {}};
    read_positions(part, type->brackets);
    if (part.type == "Point" && part.positions.size() != 1) fail();
    result_.geometry.push_back(std::move(part));
  }

  void read_positions(Part& part, std::size_t brackets) {
    read_list([&] {
      // The members of a MULTIPOINT need no brackets of their own.
      if (brackets == 1 || (part.is_points() && !trim(rest_).starts_with('('))) {
        part.positions.push_back(read_position());
      } else {
        read_positions(part, brackets - 1);
      }
    });
  }

  template <class ReadItem>
  void read_list(const ReadItem& read_item) {
    if (!accept('(')) fail();
    do read_item();
    while (accept(','));
    if (!accept(')')) fail();
  }

  Position read_position() {
    std::array<double, 4> numbers{};
    std::size_t count = 0;
    for (rest_ = trim(rest_); !rest_.starts_with(',') && !rest_.starts_with(')');
         rest_ = trim(rest_)) {
      const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t\r\n,)"));
      const auto number = parse_number(word);
      if (!number || count == numbers.size()) fail();
      numbers.at(count++) = *number;
      rest_.remove_prefix(word.size());
    }
    if (count < 2) fail();
    const bool has_z = count > 2 && !third_is_measure_;
    return {numbers[0], numbers[1], has_z ? std::optional(numbers[2]) : std::nullopt};
  }

  /// What stands before the next bracket or comma, in small letters and without blanks.
  std::string read_words() {
    const std::string_view words = rest_.substr(0, rest_.find_first_of("(),"));
    rest_.remove_prefix(words.size());
    std::string lower = lower_case(trim(words));
    std::erase(lower, ' ');
    return lower;
  }

  bool accept(char letter) {
    rest_ = trim(rest_);
    const bool found = rest_.starts_with(letter);
    if (found) rest_.remove_prefix(1);
    return found;
  }

  [[noreturn]] void fail() const {
    throw BadRow(
        fmt::format("{} is not a WKT geometry such as POINT (2.35 48.86)", excerpt(whole_)));
  }

  std::string_view whole_;
  std::string_view rest_;
  bool third_is_measure_ = false;
  Wkt result_;
};

}  // namespace

Wkt parse_wkt(std::string_view text) { return WktParser(text).parse(); }

std::optional<Wkt> try_wkt(std::string_view text) {
  const std::string start = lower_case(trim(text).substr(0, wkt_types.back().keyword.size()));
  if (!start.starts_with("srid=") && find_wkt_type(start) == nullptr) return std::nullopt;
  try {
    return parse_wkt(text);
  } catch (const BadRow&) {
    return std::nullopt;
  }
}

std::optional<std::array<double, 2>> parse_pair(std::string_view text) {
  text = trim(text);
  if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
  const std::size_t comma = text.find(',');
  if (comma == std::string_view::npos) return std::nullopt;
  const auto first = parse_number(text.substr(0, comma));
  const auto second = parse_number(text.substr(comma + 1));
  if (!first || !second) return std::nullopt;
  return std::array{*first, *second};
}

}  // namespace quadrille::tools
