#pragma once

#include "tools/attributes.hpp"
#include "tools/input/record_batch.hpp"
#include "tools/input/table_head.hpp"
#include "tools/input/table_plan.hpp"
#include "tools/input/text_input.hpp"

#include <cstddef>
#include <string>
#include <vector>

namespace quadrille::tools {

/// All that is settled about a table before its rows are parsed. Threads share it.
struct InputTable {
  struct AttributeColumn {
    std::size_t column;
    std::size_t attribute;
  };

  std::string input;
  TableHead head;
  TablePlan plan;
  std::vector<AttributeColumn> attributes = {};  ///< In the order of the columns.
  std::string height_name = {};  ///< The attribute for the z of a WKT point. Empty to keep none.
};

RecordBatch parse_rows(const InputTable& table, const Chunk& chunk, Columns& columns);

}  // namespace quadrille::tools
