#include "tools/input/row_parser.hpp"

#include "tools/input/feature_records.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/number.hpp"
#include "tools/input/rows.hpp"
#include "tools/input/wkt.hpp"
#include "tools/output/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <utility>

namespace quadrille::tools {
namespace {

class RowParser {
 public:
  RowParser(const InputTable& table, Columns& columns)
      : table_(table),
        plan_(table.plan),
        columns_(columns),
        width_(table.head.names.size()),
        needed_(std::max(std::ranges::max(plan_.place), plan_.id.value_or(0)) + 1),
        id_label_(plan_.id ? table.head.label(*plan_.id) : "") {}

  RecordBatch parse(const Chunk& chunk) && {
    RowScanner scanner(chunk.text, table_.head.dialect);
    for (std::size_t start = 0; scanner.next(fields_); start = scanner.position()) {
      if (fields_[0].text.empty() && is_blank(fields_)) continue;
      try {
        add_row();
      } catch (const BadRow& fault) {
        if (is_blank(fields_)) continue;  // Rows of spaces are too rare to look for beforehand.
        if (is_comment()) {
          ++batch_.comments;
          continue;
        }
        batch_.bad_rows.add(
            [&] { return at_line(table_.input, chunk.line_at(start), fault.what()); });
      }
    }
    return std::move(batch_);
  }

 private:
  void add_row() {
    if (fields_.size() != width_) check_width();
    std::optional<Id> id;
    if (plan_.id) id = read_id(fields_[*plan_.id].text, id_label_);

    if (plan_.form == PlaceForm::wkt) {
      add_wkt(id);
    } else {
      const std::span<double> place(place_.data(), plan_.layout.width());
      if (plan_.form == PlaceForm::numbers) {
        for (std::size_t at = 0; at < place.size(); ++at) place[at] = read_number(plan_.place[at]);
      } else {
        read_pair();
      }
      if (const auto fault = find_fault(place, plan_.layout)) {
        refuse(plan_.place[std::min(fault->coordinate, plan_.place.size() - 1)], fault->reason);
      }
      batch_.add(place, id, table_.attributes.empty() ? RecordBatch::Slice{} : write_attributes());
    }
    batch_.short_rows += fields_.size() < width_ ? 1 : 0;
  }

  /// "#N/A" and "#1 Main Street" start faulty rows, not comments.
  [[nodiscard]] bool is_comment() const {
    const std::string_view first = trim(fields_[0].text);
    const bool word_follows =
        first.size() > 1 && first[0] == '#' && first[1] != ' ' && first[1] != '#';
    return !fields_[0].quoted && looks_like_comment(first) &&
           (!word_follows || fields_.size() < needed_);
  }

  /// Extra fields mean that a delimiter in a value may have shifted the coordinates. So do missing
  /// ones between spaces, where a field cannot be empty.
  void check_width() const {
    const bool fits = fields_.size() > width_
                          ? is_blank(fields_, width_)
                          : fields_.size() >= needed_ && table_.head.dialect.delimiter != ' ';
    if (fits) return;
    throw BadRow(fmt::format("the row that starts with {} has {}, but the table has {}",
                             excerpt(fields_[0].text), counted(fields_.size(), "field"),
                             counted(width_, "column")));
  }

  [[nodiscard]] double read_number(std::size_t column) const {
    const std::string_view text = fields_[column].text;
    if (double bare = 0; plan_.mark != DecimalMark::comma && parse_bare_number(text, bare))
      return bare;
    if (const auto number = parse_number(text, plan_.mark)) return *number;
    if (!looks_numeric(text))
      refuse(column, trim(text).empty() ? "is empty, not a number" : "is not a number");
    refuse(column, plan_.mark == DecimalMark::comma
                       ? "has a point that may separate thousands, in a file of decimal commas"
                       : "has a comma (if that is the decimal mark, give --decimal-comma)");
  }

  void read_pair() {
    const auto pair = parse_pair(fields_[plan_.place[0]].text);
    if (!pair) refuse(plan_.place[0], "is not a pair of numbers such as (48.86, 2.35)");
    std::ranges::copy(*pair, place_.begin());
    if (plan_.form == PlaceForm::latitude_longitude) std::swap(place_[0], place_[1]);
  }

  void add_wkt(std::optional<Id> id) {
    RowAttributes attributes;
    if (!table_.height_name.empty()) {
      attributes.write = [this](PayloadWriter& writer) { write_attributes(writer); };
      attributes.height = [this] { return attribute_number(columns_, table_.height_name); };
    }
    try {
      add_geometry(batch_, parse_wkt(fields_[plan_.place[0]].text).geometry, plan_.layout, id,
                   attributes);
    } catch (const BadRow& fault) {
      throw BadRow(fmt::format("{}: {}", table_.head.label(plan_.place[0]), fault.what()));
    }
  }

  RecordBatch::Slice write_attributes() {
    const std::size_t offset = batch_.payload_bytes.size();
    PayloadWriter writer(batch_.payload_bytes);
    write_attributes(writer);
    return batch_.finish_payload(offset);
  }

  void write_attributes(PayloadWriter& writer) {
    for (const auto& [column, attribute] : table_.attributes) {
      if (column >= fields_.size()) break;
      writer.add(attribute, fields_[column].value(scratch_));
    }
  }

  [[noreturn]] void refuse(std::size_t column, std::string_view reason) const {
    throw BadRow(
        fmt::format("{}: {} {}", table_.head.label(column), excerpt(fields_[column].text), reason));
  }

  const InputTable& table_;
  const TablePlan& plan_;
  Columns& columns_;
  std::size_t width_;
  std::size_t needed_;  ///< The fields up to the last coordinate or id.
  std::string id_label_;

  std::vector<RowField> fields_;
  std::array<double, max_dimensions> place_{};
  std::string scratch_;
  RecordBatch batch_;
};

}  // namespace

RecordBatch parse_rows(const InputTable& table, const Chunk& chunk, Columns& columns) {
  return RowParser(table, columns).parse(chunk);
}

}  // namespace quadrille::tools
