#include "tools/output/record_writer.hpp"

#include "tools/output/geojson_geometry.hpp"
#include "tools/output/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace quadrille::tools {
namespace {

RecordFormat chosen_record_format(const Arguments& arguments) {
  const auto name = arguments.value("--format");
  if (!name) return output_is_terminal() ? RecordFormat::table : RecordFormat::csv;
  const std::vector<std::string_view> names = record_format_names();
  const auto found = std::ranges::find(names, *name);
  if (found == names.end()) {
    throw UsageError(
        fmt::format("--format for records is one of {}, not '{}'", fmt::join(names, ", "), *name));
  }
  return static_cast<RecordFormat>(found - names.begin());
}

/// Tables and CSV have no types, and show null as they show a missing value.
std::string_view untyped(const Attribute& attribute) {
  return attribute == Attribute{ValueType::json, "null"} ? "" : attribute.value;
}

/// A file from a stranger may hold anything, and must not break a line or steer a terminal.
bool is_printable_json(const Attribute& attribute) {
  return attribute.type == ValueType::json && !attribute.value.empty() &&
         std::ranges::none_of(attribute.value, [](unsigned char byte) { return byte < ' '; });
}

}  // namespace

std::vector<std::string_view> record_format_names() {
  return {"table", "csv", "jsonl", "geojson", "ids"};
}

Parameter raw_parameter() {
  return {"--raw", "", "In CSV, put no ' before text that a spreadsheet\nwould run as a formula"};
}

RecordStyle::RecordStyle(const Arguments& arguments)
    : format(chosen_record_format(arguments)), raw(arguments.has("--raw")) {}

RecordWriter::RecordWriter(const IndexInfo& index, const RecordStyle& style)
    : index_(index.options),
      style_(style),
      columns_(index.metadata),
      headed_columns_(columns_.attributes().size()),
      plain_column_(columns_.add_attribute(Columns::plain_payload)),
      attributes_(columns_.attributes().size()) {
  for (const std::string& name : columns_.attributes()) {
    // A feature's distance and query stand among its properties, where GIS programs show them.
    const bool clashes =
        style_.format == RecordFormat::geojson &&
        ((style_.distance && name == "distance") || (style_.query && name == "query"));
    std::string& key = json_keys_.emplace_back();
    append_json_string(key, clashes ? attribute_heading(name) : name);
    key += ':';
  }
  if (style_.format == RecordFormat::geojson) {
    // Without a "crs", readers would take the coordinates for longitudes and latitudes.
    constexpr std::string_view planar =
        R"("crs":{"type":"name","properties":{"name":"LOCAL_CS[\"planar\"]"}},)";
    output_.text() = fmt::format(R"({{"type":"FeatureCollection",{}"features":[)",
                                 index_.space == Space::planar ? planar : "");
  } else if (style_.format == RecordFormat::table || style_.format == RecordFormat::csv) {
    write_headings();
  }
}

bool RecordWriter::shows_payloads() const {
  return style_.format != RecordFormat::ids && headed_columns_ > 0;
}

void RecordWriter::write(const ResultRow& row) {
  read_attributes(row.payload);
  switch (style_.format) {
    case RecordFormat::table:
      write_table_row(row);
      break;
    case RecordFormat::csv:
      write_csv_row(row);
      break;
    case RecordFormat::jsonl:
      write_json_line(row);
      break;
    case RecordFormat::geojson:
      write_feature(row);
      break;
    case RecordFormat::ids:
      if (style_.query) {
        append_number(output_.text(), row.query);
        output_.text() += ',';
      }
      append_number(output_.text(), row.entry.id);
      output_.text() += '\n';
      break;
  }
  ++rows_;
  output_.flush_if_full();
}

void RecordWriter::flush() {
  if (rows_ > 0) table_.settle();
  output_.flush();
}

void RecordWriter::finish() {
  table_.settle();
  if (style_.format == RecordFormat::geojson) output_.text() += "\n]}\n";
  output_.flush();
  if (hidden_payloads_ > 0) {
    note(fmt::format("{} fit no column here; --format jsonl shows every payload",
                     counted(hidden_payloads_, "payload")));
  }
}

void RecordWriter::write_headings() {
  std::vector<std::string> headings = coordinate_headings(index_);
  headings.insert(headings.begin(), "id");
  if (style_.query) headings.insert(headings.begin(), "query");
  if (style_.distance) headings.emplace_back("distance");
  for (std::size_t column = 0; column < headed_columns_; ++column) {
    headings.push_back(attribute_heading(columns_.attributes()[column]));
  }
  if (style_.format == RecordFormat::table) {
    std::ranges::transform(headings, headings.begin(), visible);
    table_.add(headings);
    return;
  }
  for (const std::string& heading : headings) {
    append_csv_text(heading);
    output_.text() += &heading == &headings.back() ? '\n' : ',';
  }
}

void RecordWriter::read_attributes(std::string_view payload) {
  if (decode_payload(payload, attributes_)) return;
  attributes_[plain_column_] = {ValueType::text, payload};
  const bool headed = style_.format == RecordFormat::table || style_.format == RecordFormat::csv;
  if (headed && plain_column_ >= headed_columns_) ++hidden_payloads_;
}

void RecordWriter::write_table_row(const ResultRow& row) {
  std::vector<std::string> cells;
  if (style_.query) append_number(cells.emplace_back(), row.query);
  append_number(cells.emplace_back(), row.entry.id);
  for (const double coordinate : row.entry.point) append_number(cells.emplace_back(), coordinate);
  for (const double coordinate : row.entry.upper) append_number(cells.emplace_back(), coordinate);
  if (style_.distance) append_number(cells.emplace_back(), row.distance);
  for (std::size_t column = 0; column < headed_columns_; ++column) {
    cells.push_back(visible(untyped(attributes_[column])));
  }
  table_.add(std::move(cells));
}

void RecordWriter::write_csv_row(const ResultRow& row) {
  std::string& out = output_.text();
  if (style_.query) {
    append_number(out, row.query);
    out += ',';
  }
  append_number(out, row.entry.id);
  for (const double coordinate : row.entry.point) append_number(out += ',', coordinate);
  for (const double coordinate : row.entry.upper) append_number(out += ',', coordinate);
  if (style_.distance) append_number(out += ',', row.distance);
  for (std::size_t column = 0; column < headed_columns_; ++column) {
    out += ',';
    append_csv_text(untyped(attributes_[column]));
  }
  out += '\n';
}

void RecordWriter::write_json_line(const ResultRow& row) {
  std::string& out = output_.text();
  out += '{';
  if (style_.query) {
    append_number(out += R"("query":)", row.query);
    out += ',';
  }
  append_number(out += R"("id":)", row.entry.id);
  if (index_.shape == Shape::box) {
    append_json_point(out += R"(,"box":{"min":)", row.entry.point);
    append_json_point(out += R"(,"max":)", row.entry.upper);
    out += '}';
  } else {
    append_json_point(out += R"(,"point":)", row.entry.point);
  }
  if (style_.distance) append_json_number(out += R"(,"distance":)", row.distance);
  out += R"(,"attributes":{)";
  append_json_attributes(false);
  out += "}}\n";
}

void RecordWriter::write_feature(const ResultRow& row) {
  std::string& out = output_.text();
  out += rows_ > 0 ? ",\n" : "\n";
  append_number(out += R"({"type":"Feature","id":)", row.entry.id);
  append_geojson_geometry(out += ',', row.entry);
  out += R"(,"properties":{)";
  if (style_.query) append_number(out += R"("query":)", row.query);
  if (style_.distance) {
    append_json_number(out.append(style_.query ? "," : "") += R"("distance":)", row.distance);
  }
  append_json_attributes(style_.query || style_.distance);
  out += "}}";
}

void RecordWriter::append_csv_text(std::string_view text) {
  if (!style_.raw && looks_like_formula(text)) {
    append_csv_field(output_.text(), std::string("'").append(text));
  } else {
    append_csv_field(output_.text(), text);
  }
}

void RecordWriter::append_json_attributes(bool after_others) {
  std::string& out = output_.text();
  for (std::size_t column = 0; column < attributes_.size(); ++column) {
    const Attribute& attribute = attributes_[column];
    if (attribute.type == ValueType::missing) continue;
    if (std::exchange(after_others, true)) out += ',';
    out += json_keys_[column];
    if (is_printable_json(attribute)) {
      out += attribute.value;
    } else {
      append_json_string(out, attribute.value);
    }
  }
}

}  // namespace quadrille::tools
