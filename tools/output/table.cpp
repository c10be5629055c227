#include "tools/output/table.hpp"

#include "tools/output/text.hpp"

#include <algorithm>
#include <utility>

namespace quadrille::tools {

void Table::add(std::vector<std::string> row) {
  if (!columns_.empty()) {
    append(row);
    return;
  }
  constexpr std::size_t most_held_bytes = std::size_t{1} << 20;
  for (const std::string& cell : row) held_bytes_ += sizeof(std::string) + cell.size();
  held_.push_back(std::move(row));
  if (held_bytes_ > most_held_bytes) settle();
}

void Table::settle() {
  if (held_.empty()) return;
  // One long cell must not push the next column off the screen in every row.
  constexpr std::size_t widest_aligned = 60;
  columns_.resize(held_.front().size());
  for (const std::vector<std::string>& row : held_) {
    for (std::size_t number = 0; number < row.size(); ++number) {
      Column& column = columns_[number];
      const std::size_t width = display_width(row[number]);
      if (width <= widest_aligned) column.width = std::max(column.width, width);
      if (&row != &held_.front() &&
          row[number].find_first_not_of("0123456789+-.,e") != std::string::npos) {
        column.numeric = false;
      }
    }
  }
  for (const std::vector<std::string>& row : std::exchange(held_, {})) append(row);
}

void Table::append(const std::vector<std::string>& row) {
  constexpr std::size_t gap = 2;
  std::size_t blanks = 0;  // Written only when text follows them.
  for (std::size_t number = 0; number < row.size(); ++number) {
    const auto [width, numeric] = columns_[number];
    const std::size_t padding = width - std::min(width, display_width(row[number]));
    if (numeric) blanks += padding;
    if (!row[number].empty()) output_.text().append(std::exchange(blanks, 0), ' ') += row[number];
    blanks += gap + (numeric ? 0 : padding);
  }
  output_.text() += '\n';
  output_.flush_if_full();
}

}  // namespace quadrille::tools
