// Records on standard output, in the formats of `query` and `dump --records`.
#pragma once

#include "tools/attributes.hpp"
#include "tools/output/output.hpp"
#include "tools/output/table.hpp"
#include "tools/subcommand.hpp"

#include <quadrille/index.hpp>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

enum class RecordFormat : std::uint8_t { table, csv, jsonl, geojson, ids };

/// The name of each, in that order.
std::vector<std::string_view> record_format_names();

Parameter raw_parameter();

struct RecordStyle {
  /// By --format and --raw. The default is a table on a terminal, else CSV.
  explicit RecordStyle(const Arguments& arguments);

  RecordFormat format;
  bool raw;               ///< Leave CSV text as it is, even if a spreadsheet would run it.
  bool distance = false;  ///< Each row has a distance.
  bool query = false;     ///< Each row names the query that it answers.
};

struct ResultRow {
  const Entry& entry;
  std::string_view payload = {};
  double distance = 0;
  std::uint64_t query = 0;
};

class RecordWriter {
 public:
  RecordWriter(const IndexInfo& index, const RecordStyle& style);
  RecordWriter(const RecordWriter&) = delete;
  RecordWriter& operator=(const RecordWriter&) = delete;

  /// Whether there is a column to show payloads in. If not, they need not be fetched.
  [[nodiscard]] bool shows_payloads() const;

  void write(const ResultRow& row);

  /// Sends on what has been written so far.
  void flush();

  void finish();

 private:
  void write_headings();
  void read_attributes(std::string_view payload);
  void write_table_row(const ResultRow& row);
  void write_csv_row(const ResultRow& row);
  void write_json_line(const ResultRow& row);
  void write_feature(const ResultRow& row);
  void append_csv_text(std::string_view text);
  void append_json_attributes(bool after_others);

  IndexOptions index_;
  RecordStyle style_;
  Columns columns_;
  std::size_t headed_columns_;  ///< Those of `columns_` that a table or CSV has.
  std::size_t plain_column_;    ///< Where a payload goes that is not encoded attributes.
  std::vector<std::string> json_keys_;
  std::vector<Attribute> attributes_;  ///< Of the row at hand.
  std::uint64_t rows_ = 0;
  std::uint64_t hidden_payloads_ = 0;
  Output output_;
  Table table_{output_};
};

}  // namespace quadrille::tools
