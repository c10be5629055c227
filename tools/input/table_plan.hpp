#pragma once

#include "tools/input/number.hpp"
#include "tools/input/place_columns.hpp"
#include "tools/input/reader.hpp"
#include "tools/input/record_batch.hpp"
#include "tools/input/table_head.hpp"

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// What each column of a table is for.
struct TablePlan {
  Layout layout;
  PlaceForm form = PlaceForm::numbers;
  std::vector<std::size_t> place;
  DecimalMark mark = DecimalMark::point;
  bool points_in_doubt = false;  ///< Where commas are usual, and every point could mark thousands.
  std::optional<std::size_t> id;
};

/// Nothing for a table with neither rows nor known coordinates. Where the coordinates are in
/// doubt, throws an `InputError` that shows the columns and the flag to use.
std::optional<TablePlan> plan_table(std::string_view input, const TableHead& head,
                                    const ReadOptions& options);

}  // namespace quadrille::tools
