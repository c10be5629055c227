#include "tools/arguments/places.hpp"
#include "tools/arguments/standard_input.hpp"
#include "tools/output/record_writer.hpp"
#include "tools/output/table.hpp"
#include "tools/output/text.hpp"
#include "tools/raster/commands.hpp"

#include <fmt/format.h>

#include <array>

namespace quadrille::tools {
namespace {

/// Rows of three numbers, as a table, CSV or JSON lines.
class RasterAnswers {
 public:
  using Headings = std::array<std::string_view, 3>;

  RasterAnswers(RecordFormat format, const Headings& headings)
      : format_(format), headings_(headings) {
    if (format_ != RecordFormat::jsonl) add_text({headings.begin(), headings.end()});
  }

  void add(const Value& first, const Value& second, const Value& third) {
    if (format_ != RecordFormat::jsonl) return add_text({first.text, second.text, third.text});
    const Fields fields = {{headings_[0], first}, {headings_[1], second}, {headings_[2], third}};
    output_.text() += '{' + json_members(fields) + "}\n";
    output_.flush_if_full();
  }

  void flush() {
    table_.settle();
    output_.flush();
  }

 private:
  void add_text(std::vector<std::string> row) {
    if (format_ == RecordFormat::table) return table_.add(std::move(row));
    output_.text() += fmt::format("{}\n", fmt::join(row, ","));
    output_.flush_if_full();
  }

  RecordFormat format_;
  Headings headings_;
  Output output_;
  Table table_{output_};
};

void query_values(const Raster& raster, const std::string& place, RecordFormat format) {
  RasterAnswers answers(format, {"x", "y", "value"});
  const auto answer = [&](const Point& point) {
    const std::optional<std::uint32_t> value = raster.value_at(point);
    answers.add(Value::number(point[0]), Value::number(point[1]),
                value ? Value::whole(*value) : Value::null());
  };
  if (place != "-") {
    answer(parse_point("--at", place, {}));
    return answers.flush();
  }
  InputPoints input({});
  while (const std::optional<Point> point = input.next()) {
    try {
      answer(*point);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid_argument) throw;
      refuse_input_line(input.line_number(), error.what());
    }
    if (!input.ready()) answers.flush();
  }
  answers.flush();
}

void query_areas(const Raster& raster, const Box& box, RecordFormat format) {
  RasterAnswers answers(format, {"value", "cells", "area"});
  for (const auto& [value, cells, area] : raster.areas(box)) {
    answers.add(Value::whole(value), Value::whole(cells), Value::number(area));
  }
  answers.flush();
}

}  // namespace

void query_raster(const Raster& raster, const Arguments& arguments) {
  arguments.only({"--at", "--box", "--format", "--index", "--immutable"}, "a raster");
  const RecordFormat format = RecordStyle(arguments).format;
  if (format == RecordFormat::geojson || format == RecordFormat::ids) {
    throw UsageError("--format for a raster is table, csv or jsonl");
  }
  if (const auto place = arguments.value("--at")) return query_values(raster, *place, format);
  query_areas(raster, parse_box("--box", arguments.values("--box").front(), {}), format);
}

}  // namespace quadrille::tools
