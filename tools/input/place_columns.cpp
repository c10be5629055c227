#include "tools/input/place_columns.hpp"

#include "tools/attributes.hpp"
#include "tools/input/coordinate_names.hpp"
#include "tools/input/number.hpp"
#include "tools/input/wkt.hpp"
#include "tools/subcommand.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

namespace quadrille::tools {
namespace {

template <class Predicate>
std::size_t count_values(const TableHead& head, std::size_t column, const Predicate& predicate) {
  return std::ranges::count_if(
      head.sample, [&](const auto& row) { return static_cast<bool>(predicate(row[column])); });
}

/// Whether at least half of the values pass, empty ones aside.
template <class Predicate>
bool mostly(const TableHead& head, std::size_t column, const Predicate& predicate) {
  const std::size_t passed = count_values(head, column, predicate);
  return passed > 0 &&
         2 * passed >= count_values(head, column, [](auto& cell) { return !cell.empty(); });
}

bool has_numbers(const TableHead& head, const PlaceColumns& place) {
  return place.form != PlaceForm::numbers ||
         (count_values(head, place.columns[0], looks_numeric) > 0 &&
          count_values(head, place.columns[1], looks_numeric) > 0);
}

std::optional<PlaceColumns> dumped_place(const TableHead& head, Shape shape) {
  const auto options = recognize_dump_header(head.names);
  if (!options || (shape == Shape::box && options->shape != shape)) return std::nullopt;
  std::vector<std::size_t> columns(coordinate_headings(*options).size());
  std::iota(columns.begin(), columns.end(), 1);
  const bool geographic = options->space == Space::geographic;
  return PlaceColumns{PlaceForm::numbers, columns,
                      geographic ? std::optional(Space::geographic) : std::nullopt, options->shape};
}

bool counts_up(const TableHead& head, std::size_t column) {
  std::optional<std::uint64_t> previous;
  for (const auto& row : head.sample) {
    const auto number = parse_whole_number(row[column]);
    if (!number || (previous && *number != *previous + 1)) return false;
    previous = number;
  }
  return head.sample.size() > 1;
}

/// Without names, only a table of nothing but coordinates is beyond doubt.
std::optional<PlaceColumns> unnamed_place(const TableHead& head, Shape shape,
                                          std::optional<std::size_t> id) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < head.names.size(); ++column) {
    const bool empty = count_values(head, column, [](auto& cell) { return !cell.empty(); }) == 0;
    if (column == id || empty) continue;
    if (!mostly(head, column, looks_numeric)) return std::nullopt;
    columns.push_back(column);
  }
  // Between spaces it is the XYZ format, where colours or intensities may follow.
  const bool xyz = head.dialect.delimiter == ' ' && shape == Shape::point;
  if (xyz && columns.size() > 3) columns.resize(3);
  const std::size_t corners = shape == Shape::box ? 2 : 1;
  if (columns.size() != 2 * corners && columns.size() != 3 * corners) return std::nullopt;
  if (!xyz && !id && columns.size() == 3 && counts_up(head, columns[0])) return std::nullopt;
  return PlaceColumns{PlaceForm::numbers, columns, std::nullopt, shape};
}

/// Exports often repeat the longitude and latitude as X and Y.
bool hold_the_same(const TableHead& head, const PlaceColumns& a, const PlaceColumns& b) {
  if (a.form != PlaceForm::numbers || b.form != a.form || a.shape == Shape::box) return false;
  return std::ranges::all_of(head.sample, [&](const auto& row) {
    const auto same = [&](std::size_t axis) {
      const std::string& first = row[a.columns[axis]];
      const std::string& second = row[b.columns[axis]];
      return first == second ||
             (parse_number(first) && parse_number(first) == parse_number(second));
    };
    return same(0) && same(1);
  });
}

std::vector<PlaceColumns> best_named_places(const TableHead& head, Shape shape) {
  std::vector<PlaceColumns> plain;
  std::vector<PlaceColumns> others;
  for (NamedPlace& named : find_named_places(head.names, shape)) {
    (named.qualified ? others : plain)
        .push_back({PlaceForm::numbers, std::move(named.columns), named.space, shape});
  }
  for (std::size_t column = 0; column < head.names.size(); ++column) {
    if (auto place = place_in_column(head, column, shape, false))
      others.push_back(std::move(*place));
  }

  // Columns without a number give way to any with one. If all lack them, the rows are at fault.
  const auto lacks_numbers = [&](const PlaceColumns& place) { return !has_numbers(head, place); };
  if (!std::ranges::all_of(plain, lacks_numbers) || !std::ranges::all_of(others, lacks_numbers)) {
    std::erase_if(plain, lacks_numbers);
    std::erase_if(others, lacks_numbers);
  }
  std::vector<PlaceColumns> best = plain.empty() ? others : plain;
  const auto repeats_first = [&](const PlaceColumns& place) {
    return hold_the_same(head, best[0], place);
  };
  if (best.size() < 2 || !std::ranges::all_of(best, repeats_first)) return best;
  return {*std::ranges::max_element(best, {}, &PlaceColumns::space)};
}

}  // namespace

std::vector<PlaceColumns> find_place_columns(const TableHead& head, Shape shape,
                                             std::optional<std::size_t> id) {
  // In a dump the coordinates follow the id, whatever the attributes are called.
  const auto dumped = dumped_place(head, shape);
  if (dumped && id == 0) return {*dumped};

  std::vector<PlaceColumns> best = best_named_places(head, shape);
  if (!best.empty()) return best;
  if (dumped) return {*dumped};
  if (!head.has_header) {
    if (const auto place = unnamed_place(head, shape, id)) return {*place};
  }
  return {};
}

std::optional<PlaceColumns> place_in_column(const TableHead& head, std::size_t column, Shape shape,
                                            bool chosen) {
  PlaceColumns place{PlaceForm::wkt, {column}, std::nullopt, shape};
  if (mostly(head, column, try_wkt)) {
    bool has_points = false;
    for (const auto& row : head.sample) {
      const auto wkt = try_wkt(row[column]);
      if (!wkt) continue;
      has_points = has_points || std::ranges::any_of(wkt->geometry, &Part::is_points);
      if (wkt->srid.value_or(0) != 0) place.space = space_of_crs(std::to_string(*wkt->srid));
    }
    return has_points || chosen || shape == Shape::box ? std::optional(place) : std::nullopt;
  }

  const auto order = pair_order(head.names[column]);
  const bool pairs =
      order || chosen ? mostly(head, column, parse_pair) : mostly(head, column, looks_like_pair);
  // Without brackets or a point, "12,5" is one number.
  const bool numbers = mostly(head, column, looks_numeric) && !order;
  if (!pairs || numbers || shape == Shape::box) return std::nullopt;
  place.form = order == PairOrder::longitude_first ? PlaceForm::longitude_latitude
                                                   : PlaceForm::latitude_longitude;
  place.space = Space::geographic;
  return place;
}

}  // namespace quadrille::tools
