// Results: Markdown on standard output as they come, and the same as JSON.
#pragma once

#include "bench/contender.hpp"

#include <optional>
#include <string_view>

namespace bench {

/// One value, worded for both outputs. JSON has times in seconds.
struct Cell {
  std::string text = {};
  std::string json = "null";

  static Cell words(std::string_view text);
  static Cell number(double value, int decimals = 0);
  static Cell time(double seconds, std::string_view variant = {});

  /// A value in a unit such as "× Boost", with its target if it has one, and whether that is met.
  static Cell at_least(double value, std::string_view unit, std::optional<double> target = {});
  static Cell at_most(double value, std::string_view unit, std::optional<double> target = {});

  static Cell list(const std::vector<Cell>& cells);
};

/// Cells by column. A table's rows all have the same columns.
using Row = std::vector<std::pair<std::string, Cell>>;

class Report {
 public:
  /// Writes no JSON if the path is empty.
  explicit Report(Path json_file) : json_file_(std::move(json_file)) {}

  /// Ends the table before. A table without rows is left out.
  void begin_table(std::string title);
  void add(const Row& row);

  /// A line to go under the current table.
  void note(const std::string& text);
  void end_table();

 private:
  struct Table {
    std::string title;
    std::vector<std::string> json_rows = {};
    std::vector<std::string> notes = {};
  };

  Path json_file_;
  Table table_;
  std::vector<std::string> json_tables_;
};

}  // namespace bench
