// Runs the loader's readers on bytes in memory, without a database.
#pragma once

#include "tools/attributes.hpp"
#include "tools/input/parallel_parse.hpp"
#include "tools/input/reader.hpp"
#include "tools/input/stream.hpp"

#include <fmt/format.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::test {

/// Hands out its bytes in pieces of an odd size, as a pipe might.
class MemorySource : public tools::ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : rest_(bytes) {}

  bool append_to(std::string& bytes) override {
    const std::string_view piece = rest_.substr(0, 4093);
    bytes += piece;
    rest_.remove_prefix(piece.size());
    return !piece.empty();
  }

 private:
  std::string_view rest_;
};

struct InputContents {
  std::optional<tools::Layout> layout;
  std::vector<std::string> records;  ///< Such as "#7 1.5 2 name=Paris", with an id if it has one.
  tools::BadRows bad_rows;
  std::string description;
};

inline std::string describe_record(const tools::RecordBatch& batch, std::size_t record,
                                   const tools::Layout& layout, const tools::Columns& columns) {
  std::string text = batch.ids.empty() ? "" : fmt::format("#{} ", batch.ids[record]);
  const auto place = std::span(batch.coordinates).subspan(record * layout.width(), layout.width());
  text += fmt::format("{}", fmt::join(place, " "));

  std::vector<tools::Attribute> values(columns.attributes().size());
  if (!tools::decode_payload(batch.payload(record), values)) throw std::logic_error("bad payload");
  for (std::size_t column = 0; column < values.size(); ++column) {
    if (values[column].type == tools::ValueType::missing) continue;
    const bool json = values[column].type == tools::ValueType::json;
    text += fmt::format(" {}{}{}", columns.attributes()[column], json ? ":" : "=",
                        values[column].value);
  }
  return text;
}

inline InputContents read_input(std::string_view bytes, const tools::ReadOptions& options = {},
                                unsigned threads = 1) {
  const auto reader =
      tools::open_reader(tools::Stream("input", std::make_unique<MemorySource>(bytes)), options);
  InputContents contents;
  contents.layout = reader->layout();
  if (contents.layout) {
    tools::Columns columns;
    tools::parse_all(*reader, columns, threads, [&](tools::RecordBatch& batch) {
      for (std::size_t record = 0; record < batch.size; ++record) {
        contents.records.push_back(describe_record(batch, record, *contents.layout, columns));
      }
      contents.bad_rows.merge(batch.bad_rows);
    });
  }
  contents.description = fmt::format("{}", fmt::join(reader->describe(), "\n"));
  return contents;
}

}  // namespace quadrille::test
