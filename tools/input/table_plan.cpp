#include "tools/input/table_plan.hpp"

#include "tools/input/coordinate_names.hpp"
#include "tools/input/feature_records.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/wkt.hpp"
#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>

namespace quadrille::tools {
namespace {

constexpr std::size_t most_columns_shown = 60;

class TablePlanner {
 public:
  TablePlanner(std::string_view input, const TableHead& head, const ReadOptions& options)
      : input_(input), head_(head), options_(options) {}

  [[nodiscard]] std::optional<TablePlan> plan() const {
    TablePlan plan;
    if (options_.id) plan.id = resolve(*options_.id, "--id");
    const auto place = options_.coordinates.empty() ? detect(plan.id) : choose();
    if (!place) return std::nullopt;

    plan.form = place->form;
    plan.place = place->columns;
    plan.layout.shape = place->shape;
    plan.layout.stated_space = place->space;
    plan.layout.space = options_.space_given(place->space);
    if (plan.form == PlaceForm::numbers) {
      fit_dimensions(plan);
      plan.mark = find_decimal_mark(plan);
      plan.points_in_doubt = are_points_in_doubt(plan);
    } else if (plan.form == PlaceForm::wkt) {
      std::vector<Feature> sample;
      for (const auto& row : head_.sample) {
        if (auto wkt = try_wkt(row[plan.place[0]]))
          sample.emplace_back().geometry = std::move(wkt->geometry);
      }
      plan.layout = geometry_layout(place->space, sample, options_);
    }
    for (const std::size_t column : plan.place) {
      plan.layout.coordinate_names.push_back(flag_name(column));
    }
    return plan;
  }

 private:
  [[nodiscard]] Shape shape() const { return options_.boxes ? Shape::box : Shape::point; }

  /// The column that a flag means: by its number or else by its name.
  [[nodiscard]] std::size_t resolve(const std::string& wanted, std::string_view flag) const {
    const std::vector<std::size_t> named = find_columns(head_.names, wanted);
    const auto number = parse_whole_number(wanted);
    if (number && *number >= 1 && *number <= head_.names.size()) return *number - 1;
    if (named.size() == 1) return named.front();
    if (named.empty()) refuse(fmt::format("there is no column {} for {}.", excerpt(wanted), flag));
    refuse(
        fmt::format("several columns are called {}, so give {} a number.", excerpt(wanted), flag));
  }

  [[nodiscard]] PlaceColumns choose() const {
    std::vector<std::size_t> columns;
    for (const std::string& wanted : options_.coordinates) {
      const std::size_t column = resolve(wanted, "--coords");
      if (std::ranges::count(columns, column) > 0 && !options_.boxes) {
        throw UsageError(fmt::format("--coords names {} twice", head_.label(column)));
      }
      columns.push_back(column);
    }
    if (columns.size() > 1) {
      std::vector<std::size_t> ordered = columns;
      const auto space = order_by_names(ordered, head_.names);
      return {PlaceForm::numbers, options_.space == Space::planar ? columns : ordered, space,
              shape()};
    }
    if (auto place = place_in_column(head_, columns[0], shape(), true)) return *place;
    if (head_.sample.empty()) return {PlaceForm::wkt, columns, std::nullopt, shape()};
    refuse(
        fmt::format("{} holds neither WKT nor pairs such as (48.86, 2.35), so give --coords a "
                    "column for each coordinate.",
                    head_.label(columns[0])));
  }

  [[nodiscard]] std::optional<PlaceColumns> detect(std::optional<std::size_t> id) const {
    const std::vector<PlaceColumns> best = find_place_columns(head_, shape(), id);
    if (best.size() == 1) return best.front();
    if (head_.sample.empty()) return std::nullopt;
    if (!options_.boxes && head_.has_header && !find_place_columns(head_, Shape::box, id).empty()) {
      refuse(
          "the rows look like rectangles. Load them with --boxes, or name the columns of a point "
          "with --coords X,Y.");
    }
    if (best.size() > 1) {
      std::vector<std::string> flags;
      flags.reserve(best.size());
      for (const PlaceColumns& place : best) flags.push_back(coords_flag(place.columns));
      refuse(fmt::format("several sets of columns could be the coordinates. Choose with {}.",
                         fmt::join(flags, " or ")));
    }
    refuse(
        fmt::format("cannot tell which columns are the coordinates. Give their names or numbers as "
                    "--coords {}; for degrees, put the longitude first and add --space geo.",
                    options_.boxes ? "MINX,MINY,MAXX,MAXY" : "X,Y"));
  }

  /// In a geographic index a height is no coordinate, and so becomes an attribute.
  void fit_dimensions(TablePlan& plan) const {
    const std::size_t corners = plan.layout.shape == Shape::box ? 2 : 1;
    plan.layout.dimensions = plan.place.size() / corners;
    if (plan.layout.space != Space::geographic || plan.layout.dimensions == 2) return;
    if (plan.layout.dimensions > 3) {
      throw UsageError(fmt::format("{} has {} dimensions, and a geographic index has 2", input_,
                                   plan.layout.dimensions));
    }
    plan.layout.dimensions = 2;
    plan.place.pop_back();
    if (corners == 2) plan.place.erase(plan.place.begin() + 2);
  }

  [[nodiscard]] DecimalMark find_decimal_mark(const TablePlan& plan) const {
    if (options_.decimal_comma) return DecimalMark::comma;
    std::size_t commas = 0;
    std::size_t points = 0;
    std::size_t doubtful_commas = 0;
    for (const auto& row : head_.sample) {
      for (const std::size_t column : plan.place) {
        const std::string& cell = row[column];
        if (!looks_numeric(cell)) continue;
        points += cell.find('.') != std::string::npos ? 1 : 0;
        if (cell.find(',') != std::string::npos)
          ++(could_be_thousands(cell, ',') ? doubtful_commas : commas);
      }
    }
    if (commas > points) return DecimalMark::comma;
    if (points > 0) return DecimalMark::point;
    // Degrees have no thousands, and semicolons are the delimiter of those who write commas.
    const bool comma_is_plain =
        plan.layout.space == Space::geographic || head_.dialect.delimiter == ';';
    return doubtful_commas > 0 && comma_is_plain ? DecimalMark::comma : DecimalMark::unknown;
  }

  [[nodiscard]] bool are_points_in_doubt(const TablePlan& plan) const {
    if (plan.mark != DecimalMark::point || plan.layout.space != Space::planar ||
        head_.dialect.delimiter != ';')
      return false;
    return std::ranges::all_of(head_.sample, [&](const auto& row) {
      return std::ranges::all_of(plan.place, [&](std::size_t column) {
        return row[column].find('.') == std::string::npos || could_be_thousands(row[column], '.');
      });
    });
  }

  /// What to type for a column.
  [[nodiscard]] std::string flag_name(std::size_t column) const {
    const std::string& name = head_.names[column];
    const bool usable = !name.empty() && name.find(',') == std::string::npos &&
                        !parse_whole_number(name) && std::ranges::count(head_.names, name) == 1;
    return usable ? name : std::to_string(column + 1);
  }

  [[nodiscard]] std::string coords_flag(const std::vector<std::size_t>& columns) const {
    std::string value;
    for (const std::size_t column : columns) {
      const std::string name = flag_name(column);
      const bool plain = name.find_first_of(" \t\r\n\"'`$&|;<>()[]{}*?!#~\\") == std::string::npos;
      value += (value.empty() ? "" : ",") + (plain ? name : std::to_string(column + 1));
    }
    return "--coords " + value;
  }

  [[noreturn]] void refuse(std::string message) const {
    constexpr std::size_t values_shown = 3;
    message += "\nThe columns are:";
    for (std::size_t column = 0; column < std::min(head_.names.size(), most_columns_shown);
         ++column) {
      std::vector<std::string> values;
      for (const auto& row : head_.sample) {
        if (!row[column].empty() && values.size() < values_shown)
          values.push_back(excerpt(row[column]));
      }
      message += fmt::format("\n  {}: {}", head_.label(column), fmt::join(values, ", "));
    }
    if (head_.names.size() > most_columns_shown) {
      message += fmt::format("\n  and {} more", head_.names.size() - most_columns_shown);
    }
    throw InputError(input_, message);
  }

  std::string_view input_;
  const TableHead& head_;
  const ReadOptions& options_;
};

}  // namespace

std::optional<TablePlan> plan_table(std::string_view input, const TableHead& head,
                                    const ReadOptions& options) {
  if (head.names.empty()) return std::nullopt;
  return TablePlanner(input, head, options).plan();
}

}  // namespace quadrille::tools
