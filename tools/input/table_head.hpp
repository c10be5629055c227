#pragma once

#include "tools/input/reader.hpp"
#include "tools/input/rows.hpp"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// What the start of a delimited text reveals.
struct TableHead {
  Dialect dialect;
  bool has_header = false;

  /// One for each column, and empty where it has none. No columns means no table.
  std::vector<std::string> names;

  /// The first rows of data, each as wide as `names`.
  std::vector<std::vector<std::string>> sample;

  std::size_t body_offset = 0;  ///< Where the data starts.
  std::size_t title_lines = 0;  ///< Titles and comments above the table.

  /// For messages: column 2 ('lat'), or column 2 if it has no name.
  [[nodiscard]] std::string label(std::size_t column) const;
};

/// Finds the delimiter, the header and the first row of data. `text` must not end within a line.
TableHead read_table_head(std::string_view text, const ReadOptions& options);

/// Whether the text is a number in any file, whatever its decimal mark.
bool looks_numeric(std::string_view text);

/// Whether it is "(41.9, -87.6)", brackets included.
bool looks_like_pair(std::string_view text);

/// Whether a row that starts so is a comment, if it is no use as data.
bool looks_like_comment(std::string_view first_field);

}  // namespace quadrille::tools
