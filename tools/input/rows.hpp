// The syntax of delimited text.
//
// A row ends at LF, CR LF or CR. A field is quoted if it starts with a quote (after any spaces),
// and the first quote after that which is not doubled is followed by the field's end. Any other
// quote is an ordinary letter, as in the many files that never quote.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

struct Dialect {
  char delimiter = ',';  ///< A space stands for any run of spaces and tabs.
  bool padded = false;   ///< Whether the spaces after a delimiter belong to it.
};

struct RowField {
  std::string_view text;  ///< Without the quotes around it, but with those in it still doubled.
  bool quoted = false;

  /// What was meant. It may be a view of `scratch`.
  std::string_view value(std::string& scratch) const;
};

/// Reads the rows of a text that holds only whole ones.
class RowScanner {
 public:
  RowScanner(std::string_view text, Dialect dialect) : text_(text), dialect_(dialect) {}

  /// Returns false after the last row. Keeps at most one field more than `max_columns`.
  bool next(std::vector<RowField>& fields);

  /// Where the next row starts.
  [[nodiscard]] std::size_t position() const { return position_; }

 private:
  void read_field(RowField& field);
  void skip_blanks();

  std::string_view text_;
  Dialect dialect_;
  std::size_t position_ = 0;
};

/// Whether there is nothing in the fields but blanks.
bool is_blank(const std::vector<RowField>& fields, std::size_t first = 0);

/// Where a text of rows can be cut, so that `RowScanner` reads the halves as it would the whole.
struct RowBoundary {
  std::optional<std::size_t> offset;          ///< Nothing if it takes more text to tell.
  std::optional<std::size_t> unclosed_quote;  ///< Set if that is why.
};

/// The end of the row that the byte at `target` belongs to. It looks at quotes alone, and so is
/// many times faster than scanning. `complete` says that no more text follows.
RowBoundary find_row_end(std::string_view text, std::size_t target, char delimiter, bool complete);

}  // namespace quadrille::tools
