#pragma once

#include "tools/output/output.hpp"

#include <cstddef>
#include <string>
#include <vector>

namespace quadrille::tools {

/// Aligned columns for people to read. It streams: the first rows settle the widths, and a later
/// cell that is wider pushes its own row out of line.
class Table {
 public:
  explicit Table(Output& output) : output_(output) {}

  /// The first row is the headings. The cells must be `visible` text, as many in each row.
  void add(std::vector<std::string> row);

  /// Appends the rows that were held back to the output.
  void settle();

 private:
  struct Column {
    std::size_t width = 0;
    bool numeric = true;
  };

  void append(const std::vector<std::string>& row);

  Output& output_;
  std::vector<std::vector<std::string>> held_;
  std::size_t held_bytes_ = 0;
  std::vector<Column> columns_;  ///< Empty until settled.
};

}  // namespace quadrille::tools
