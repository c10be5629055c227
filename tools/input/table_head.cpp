// The head is read with each delimiter in turn, and the best evidence wins: first a row that names
// coordinates above rows that have them, then the most numbers in rows of equal width.
#include "tools/input/table_head.hpp"

#include "tools/input/coordinate_names.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/number.hpp"
#include "tools/input/plain_text.hpp"
#include "tools/input/wkt.hpp"
#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <utility>

namespace quadrille::tools {
namespace {

/// Among equals the first wins: commas and spaces also occur within values.
constexpr std::string_view usual_delimiters = "\t;|, ";
constexpr std::size_t sampled_rows = 250;
constexpr std::size_t sampled_comments = 50;

struct HeadRow {
  std::size_t start = 0;
  std::size_t end = 0;
  std::vector<std::string> cells;  ///< Trimmed unless quoted, and without empty ones at the end.
  std::size_t fields = 0;          ///< With those.
  bool comment = false;

  [[nodiscard]] bool numeric(std::size_t column) const {
    return column < cells.size() && looks_numeric(cells[column]);
  }
};

std::vector<HeadRow> scan_head(std::string_view text, char delimiter) {
  std::vector<HeadRow> rows;
  std::size_t leading_comments = 0;
  RowScanner scanner(text, {delimiter});
  std::vector<RowField> fields;
  std::string scratch;
  for (std::size_t start = 0; rows.size() < sampled_rows && scanner.next(fields);
       start = scanner.position()) {
    if (is_blank(fields)) continue;
    HeadRow row{start, scanner.position(), {}, fields.size(), looks_like_comment(fields[0].text)};
    for (const RowField& field : fields) {
      row.cells.emplace_back(field.quoted ? field.value(scratch) : trim(field.text));
    }
    while (row.cells.back().empty()) row.cells.pop_back();
    // However many comments lead, only the last few can be the header.
    if (rows.size() == leading_comments && row.comment) {
      if (leading_comments == sampled_comments) {
        rows.erase(rows.begin());
      } else {
        ++leading_comments;
      }
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

/// The cells as a header, which may be commented out: "# x y z" or "//X,Y,Z".
std::vector<std::string> header_names(const HeadRow& row, char delimiter) {
  std::vector<std::string> names = row.cells;
  if (!row.comment) return names;
  const std::string& first = names.front();
  const std::string name(trim(first.substr(std::min(first.find_first_not_of("#/"), first.size()))));
  if (!name.empty()) {
    names.front() = name;
  } else if (delimiter == ' ') {
    names.erase(names.begin());
  }
  return names;
}

/// One way to read the head.
struct Reading {
  enum class Evidence { none, names_alone, numbers, names_and_numbers };

  Evidence evidence = Evidence::none;
  std::size_t score = 0;
  std::optional<std::size_t> header;
  std::size_t first_data = 0;

  [[nodiscard]] bool beats(const Reading& other) const {
    return std::pair(evidence, score) > std::pair(other.evidence, other.score);
  }
};

/// The sets of columns that would be coordinates if `names` were the header.
std::vector<std::vector<std::size_t>> places_in(std::span<const std::string> names,
                                                const ReadOptions& options) {
  std::vector<std::size_t> chosen;
  for (const std::string& wanted : options.coordinates) {
    const std::vector<std::size_t> found = find_columns(names, wanted);
    if (!found.empty() && !parse_whole_number(wanted)) chosen.push_back(found.front());
  }
  if (chosen.size() > 1) return {chosen};
  std::vector<std::vector<std::size_t>> places;
  for (NamedPlace& place : find_named_places(names, Shape::point)) {
    places.push_back(std::move(place.columns));
  }
  return places;
}

Reading read_by_names(std::span<const HeadRow> rows, char delimiter, const ReadOptions& options) {
  Reading best;
  for (std::size_t header = 0; header + best.score < rows.size(); ++header) {
    for (const auto& columns : places_in(header_names(rows[header], delimiter), options)) {
      const std::size_t usable = std::ranges::count_if(rows.subspan(header + 1), [&](auto& row) {
        return row.numeric(columns[0]) && row.numeric(columns[1]);
      });
      // A bare header has nothing below it that could be numbers.
      const bool bare = rows.size() == 1 && delimiter != ' ';
      const Reading reading{usable > 0 || bare ? Reading::Evidence::names_and_numbers
                                               : Reading::Evidence::names_alone,
                            usable, header, header + 1};
      if (!best.beats(reading)) best = reading;
    }
  }
  return best;
}

/// The bytes in a row that could be coordinates, or 0 if there is no place among them.
std::size_t numeric_bytes(const HeadRow& row) {
  std::size_t numbers = 0;
  std::size_t bytes = 0;
  for (const std::string& cell : row.cells) {
    const std::size_t count = looks_numeric(cell)                      ? 1
                              : looks_like_pair(cell) || try_wkt(cell) ? 2
                                                                       : 0;
    numbers += count;
    bytes += count > 0 ? cell.size() : 0;
  }
  return numbers >= 2 && !row.comment ? bytes : 0;
}

/// Whether a row above the first good one is data too, though faulty, rather than a header.
bool resembles_data(const HeadRow& row, const HeadRow& data, const ReadOptions& options) {
  if (row.comment) return false;
  if (row.fields != data.fields)
    return numeric_bytes(row) > 0 && row.numeric(0) == data.numeric(0) &&
           row.numeric(1) == data.numeric(1);
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const bool chosen = options.coordinates.empty() ||
                        std::ranges::count(options.coordinates, std::to_string(column + 1)) > 0;
    if (chosen && row.numeric(column) && data.numeric(column)) return true;
  }
  return false;
}

bool could_head(const HeadRow& row, const HeadRow& data, char delimiter) {
  // Every title has words, so between spaces a header must fit exactly.
  if (delimiter == ' ') return !row.comment && row.fields == data.fields;
  // "#" is also what people call a column of row numbers.
  return (!row.comment || row.cells.front() == "#") && row.cells.size() >= data.cells.size();
}

Reading read_by_numbers(std::span<const HeadRow> rows, char delimiter, const ReadOptions& options) {
  std::map<std::size_t, std::size_t> bytes_by_width;
  for (const HeadRow& row : rows) bytes_by_width[row.fields] += numeric_bytes(row);
  const auto usual =
      std::ranges::max_element(bytes_by_width, {}, [](auto& entry) { return entry.second; });
  if (usual == bytes_by_width.end() || usual->second == 0) return {};

  const auto data = std::ranges::find_if(rows, [&](const HeadRow& row) {
    return row.fields == usual->first && numeric_bytes(row) > 0;
  });
  Reading reading{
      Reading::Evidence::numbers, usual->second, {}, static_cast<std::size_t>(data - rows.begin())};
  for (std::size_t above = reading.first_data; above-- > 0;) {
    const HeadRow& row = rows[above];
    if (resembles_data(row, *data, options)) {
      reading.first_data = above;
    } else if (could_head(row, *data, delimiter)) {
      return {reading.evidence, reading.score, above, above + 1};
    }
  }
  return reading;
}

/// With nothing else to go by, the first row is the header, and the most regular split is right.
Reading read_by_width(std::span<const HeadRow> rows) {
  const auto first = std::ranges::find(rows, false, &HeadRow::comment);
  const auto index = static_cast<std::size_t>(first - rows.begin());
  if (first == rows.end()) return {};
  const std::size_t regular = std::ranges::count(rows, first->fields, &HeadRow::fields);
  const bool is_data = std::ranges::any_of(first->cells, looks_numeric);
  return {Reading::Evidence::none, first->fields > 1 ? regular + 1 : 1,
          is_data ? std::nullopt : std::optional(index), is_data ? index : index + 1};
}

/// Whether every delimiter in the row has a space after it.
bool is_padded(std::string_view row, char delimiter) {
  bool found = false;
  for (std::size_t at = row.find(delimiter); at != std::string_view::npos;
       at = row.find(delimiter, at + 1)) {
    if (trim(row.substr(at + 1)).empty()) break;
    if (row[at + 1] != ' ') return false;
    found = true;
  }
  return found;
}

std::size_t usual_width(std::span<const HeadRow> rows) {
  const auto rows_like = [&](const HeadRow& row) {
    return std::ranges::count(rows, row.fields, &HeadRow::fields);
  };
  return std::ranges::max_element(rows, {}, rows_like)->fields;
}

TableHead make_head(std::string_view text, std::span<const HeadRow> rows, char delimiter,
                    const Reading& reading) {
  const std::size_t top = reading.header.value_or(reading.first_data);
  TableHead head{{delimiter}, reading.header.has_value(), {}, {}, 0, 0};
  head.title_lines = count_line_ends(trim(text.substr(0, rows[top].start))) + (top > 0 ? 1 : 0);
  head.dialect.padded =
      is_padded(text.substr(rows[top].start, rows[top].end - rows[top].start), delimiter);
  head.body_offset = head.has_header ? rows[top].end : rows[top].start;
  if (head.has_header) head.names = header_names(rows[top], delimiter);

  // An unnamed column at the end counts only if something is in it.
  const std::span<const HeadRow> data = rows.subspan(reading.first_data);
  std::size_t width = head.has_header ? head.names.size() : usual_width(data);
  for (const HeadRow& row : data) {
    if (head.has_header && !row.comment && row.cells.size() <= rows[top].fields && delimiter != ' ')
      width = std::max(width, row.cells.size());
  }
  head.names.resize(width);
  for (const HeadRow& row : data) {
    if (row.comment && row.fields != rows[top].fields) continue;
    head.sample.push_back(row.cells);
    head.sample.back().resize(width);
  }
  return head;
}

}  // namespace

std::string TableHead::label(std::size_t column) const {
  if (names[column].empty()) return fmt::format("column {}", column + 1);
  return fmt::format("column {} ({})", column + 1, excerpt(names[column]));
}

TableHead read_table_head(std::string_view text, const ReadOptions& options) {
  const std::string delimiters =
      options.delimiter ? std::string{*options.delimiter} : std::string(usual_delimiters);
  std::optional<Reading> best;
  char best_delimiter = 0;
  for (const char delimiter : delimiters) {
    const std::vector<HeadRow> rows = scan_head(text, delimiter);
    for (const Reading& reading :
         {read_by_names(rows, delimiter, options), read_by_numbers(rows, delimiter, options),
          read_by_width(rows)}) {
      if (reading.score == 0 && reading.evidence == Reading::Evidence::none) continue;
      if (best && !reading.beats(*best)) continue;
      best = reading;
      best_delimiter = delimiter;
    }
  }
  if (!best) return {{}, false, {}, {}, text.size(), 0};  // Only blank lines and comments.
  return make_head(text, scan_head(text, best_delimiter), best_delimiter, *best);
}

bool looks_numeric(std::string_view text) {
  return parse_number(text) || parse_number(text, DecimalMark::comma);
}

bool looks_like_pair(std::string_view text) { return text.starts_with('(') && parse_pair(text); }

bool looks_like_comment(std::string_view first_field) {
  first_field = trim(first_field);
  return first_field.starts_with('#') || first_field.starts_with("//");
}

}  // namespace quadrille::tools
