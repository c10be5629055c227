#include "tools/input/table_reader.hpp"

#include "tools/input/input_error.hpp"
#include "tools/input/limits.hpp"
#include "tools/input/plain_text.hpp"
#include "tools/input/row_parser.hpp"
#include "tools/input/rows.hpp"
#include "tools/output/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace quadrille::tools {
namespace {

std::string describe_delimiter(char delimiter) {
  switch (delimiter) {
    case ',':
      return "commas";
    case ';':
      return "semicolons";
    case '\t':
      return "tabs";
    case '|':
      return "pipes";
    case ' ':
      return "spaces";
    default:
      return excerpt({&delimiter, 1});
  }
}

/// Only a hint: there are places called Total.
bool is_totals_row(std::string_view row, Dialect dialect) {
  std::vector<RowField> fields;
  RowScanner(row, dialect).next(fields);
  const std::string first = lower_case(trim(fields.at(0).text).substr(0, 16));
  return first == "total" || first == "totals" || first == "grand total" || first == "sum";
}

class TableReader : public Reader {
 public:
  TableReader(TextInput input, const ReadOptions& options)
      : input_(std::move(input)), keep_attributes_(options.attributes) {
    table_.input = input_.name();
    // Titles and comments may fill the first look entirely.
    do {
      table_.head = read_table_head(peek_lines(), options);
      if (table_.head.body_offset > max_row_bytes) refuse_long_row(0);
      input_.take(table_.head.body_offset);
    } while (table_.head.names.empty() && !input_.peek(1).empty());

    if (table_.head.names.size() > max_columns) {
      throw InputError(table_.input,
                       fmt::format("there are more than {} columns, the limit", max_columns));
    }
    if (auto plan = plan_table(table_.input, table_.head, options)) {
      table_.plan = std::move(*plan);
      layout_ = table_.plan.layout;
    } else if (!is_rest_blank()) {
      throw InputError(table_.input, "there are no rows near the header");
    }
  }

  [[nodiscard]] const std::optional<Layout>& layout() const override { return layout_; }

  void declare_attributes(Columns& columns) override {
    if (!keep_attributes_) return;
    const TableHead& head = table_.head;
    std::set<std::string> taken;
    const auto unique = [&](const std::string& name, std::size_t column) {
      std::string candidate = name;
      while (!taken.insert(candidate).second) candidate += fmt::format("_{}", column + 1);
      return candidate;
    };
    for (std::size_t column = 0; column < head.names.size(); ++column) {
      if (column == table_.plan.id || std::ranges::count(table_.plan.place, column) > 0) continue;
      const std::string& heading = head.names[column];
      const std::string name = unique(heading.empty() ? fmt::format("column_{}", column + 1)
                                                      : std::string(attribute_name(heading)),
                                      column);
      table_.attributes.push_back({column, columns.add_attribute(name)});
    }
    table_.height_name = unique("z", table_.plan.place.front());
  }

  std::optional<ParseJob> next() override {
    if (!layout_ || input_.peek(1).empty()) return std::nullopt;
    const std::size_t size = find_chunk_end();
    const std::string_view rows = trim(input_.buffered().substr(0, size));
    if (!rows.empty())
      ends_with_totals_ =
          is_totals_row(rows.substr(rows.find_last_of("\r\n") + 1), table_.head.dialect);
    return ParseJob{size, [this, chunk = input_.take(size)](Columns& columns) {
                      return parse_rows(table_, chunk, columns);
                    }};
  }

  [[nodiscard]] std::vector<std::string> describe() const override {
    const TableHead& head = table_.head;
    if (head.names.empty()) return {"empty"};
    if (!layout_) return {"only a header, which starts with " + excerpt(head.names.front())};
    const TablePlan& plan = table_.plan;
    std::vector<std::string> lines = {fmt::format(
        "text separated by {}{}, {}{}", describe_delimiter(head.dialect.delimiter),
        plan.mark == DecimalMark::comma ? ", with decimal commas" : "",
        head.has_header ? "with a header" : "without a header",
        head.title_lines > 0 ? fmt::format(", below {} ignored", counted(head.title_lines, "line"))
                             : "")};
    if (auto line = input_.decoding().describe(); !line.empty()) lines.push_back(std::move(line));
    lines.push_back("coordinates: " + describe_place());
    if (plan.id) lines.push_back("ids: " + head.label(*plan.id));
    if (plan.points_in_doubt)
      lines.emplace_back(
          "check: points, as in 1.234, were read as decimal marks, not as thousands");
    if (ends_with_totals_)
      lines.emplace_back("check: the last row may hold totals rather than a place");
    return lines;
  }

 private:
  /// The first lines: enough of them to judge by, even if they are long.
  std::string_view peek_lines() {
    constexpr std::uint64_t enough_lines = 4;
    for (std::size_t size = chunk_bytes;; size *= 2) {
      const std::string_view text = input_.peek(size);
      if (input_.exhausted()) return text;
      const std::size_t end = whole_lines(text).size();
      if (text.size() - end > max_row_bytes) refuse_long_row(end);
      if (count_line_ends(text.substr(0, end)) >= enough_lines ||
          (end > 0 && size > max_row_bytes)) {
        return text.substr(0, end);
      }
      size = std::min(size, (max_row_bytes + chunk_bytes + end) / 2);
    }
  }

  bool is_rest_blank() {
    for (auto text = input_.peek(1); !text.empty(); text = input_.peek(1)) {
      if (text.find_first_not_of(" \t\r\n,;|\"") != std::string_view::npos) return false;
      input_.take(text.size());
    }
    return true;
  }

  /// The end of the row that a chunk's worth of bytes reaches into.
  std::size_t find_chunk_end() {
    constexpr std::size_t most = chunk_bytes + max_row_bytes;
    for (std::size_t size = chunk_bytes + 1024;; size = std::min(2 * size, most + 2)) {
      const std::string_view text = input_.peek(size);
      const RowBoundary end =
          find_row_end(text, chunk_bytes, table_.head.dialect.delimiter, input_.exhausted());
      if (end.offset && *end.offset <= most) return *end.offset;
      if (!input_.exhausted() && text.size() <= most) continue;
      if (!end.unclosed_quote) refuse_long_row(chunk_bytes);
      throw InputError(
          table_.input, input_.line_at(*end.unclosed_quote),
          fmt::format("the quote that opens {} is {}", excerpt(text.substr(*end.unclosed_quote)),
                      input_.exhausted()
                          ? "never closed"
                          : fmt::format("not closed within the limit of {} MiB for a row",
                                        max_row_bytes >> 20)));
    }
  }

  [[noreturn]] void refuse_long_row(std::size_t offset) const {
    throw InputError(
        table_.input, input_.line_at(offset),
        fmt::format("the row is longer than the limit of {} MiB", max_row_bytes >> 20));
  }

  [[nodiscard]] std::string describe_place() const {
    const TablePlan& plan = table_.plan;
    const std::string first = table_.head.label(plan.place.front());
    if (plan.form == PlaceForm::wkt) return "WKT in " + first;
    if (plan.form == PlaceForm::latitude_longitude) return "latitude, then longitude, in " + first;
    if (plan.form == PlaceForm::longitude_latitude) return "longitude, then latitude, in " + first;

    const Layout& layout = plan.layout;
    const std::vector<std::string> axes = coordinate_headings(
        {.space = layout.space, .dimensions = layout.dimensions, .shape = layout.shape});
    std::vector<std::string> parts;
    for (std::size_t at = 0; at < axes.size(); ++at) {
      parts.push_back(fmt::format("{} from {}", axes[at], table_.head.label(plan.place[at])));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  TextInput input_;
  bool keep_attributes_;
  bool ends_with_totals_ = false;
  InputTable table_;
  std::optional<Layout> layout_;
};

}  // namespace

std::unique_ptr<Reader> open_table(TextInput input, const ReadOptions& options) {
  return std::make_unique<TableReader>(std::move(input), options);
}

}  // namespace quadrille::tools
