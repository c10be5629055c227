// How the command keeps a row's other columns in a record's payload, and their names in the
// index's metadata.
//
//   payload = nothing, or the byte 0xF5 and then cells
//   cell    = LEB128(4 * n + type), and n bytes unless it is a jump
//   type    = 0: a jump, the next cell is of column n   1: text   2: a JSON value other than text
//
// The first cell is of column 0, and each is followed by one of the next column. A column without
// a cell is missing, which differs from empty text. No UTF-8 text starts with 0xF5, so payloads
// that a program has put into the same index are told apart, and shown as plain bytes.
#pragma once

#include <quadrille/index.hpp>
#include <quadrille/options.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

enum class ValueType : std::uint8_t {
  missing,
  text,  ///< UTF-8, exactly as it was written.
  json,  ///< A number, true, false, null, an array or an object, as valid JSON on one line.
};

struct Attribute {
  ValueType type = ValueType::missing;
  std::string_view value;

  friend bool operator==(const Attribute&, const Attribute&) = default;
};

/// Encodes one payload at the end of a buffer, which may hold others.
class PayloadWriter {
 public:
  explicit PayloadWriter(std::string& buffer) : buffer_(buffer), start_(buffer.size()) {}

  /// Columns may come in any order, though ascending is smallest. Of two values the last counts.
  void add(std::size_t column, std::string_view value, ValueType type = ValueType::text) {
    if (type == ValueType::missing) return;
    if (buffer_.size() == start_) buffer_ += marker;
    if (column != next_column_) add_tag(column, ValueType::missing);
    add_tag(value.size(), type);
    buffer_ += value;
    next_column_ = column + 1;
  }

  static constexpr char marker = '\xF5';

 private:
  void add_tag(std::size_t number, ValueType type) {
    std::size_t tag = number * 4 + static_cast<std::size_t>(type);
    for (; tag >= 0x80; tag >>= 7) buffer_ += static_cast<char>(tag | 0x80);
    buffer_ += static_cast<char>(tag);
  }

  std::string& buffer_;
  std::size_t start_;
  std::size_t next_column_ = 0;
};

/// Sets each of `attributes`, one a column, to a view into `payload`. Returns false, with all of
/// them missing, if the payload is not one that a `PayloadWriter` made for that many columns.
bool decode_payload(std::string_view payload, std::span<Attribute> attributes);

/// The names of an index's columns. Attribute columns are only ever added, so payloads that were
/// written earlier stay valid. Not for several threads at once.
class Columns {
 public:
  /// The column in which payloads show that are not encoded attributes.
  static constexpr std::string_view plain_payload = "payload";

  /// For a new index.
  Columns() = default;

  /// Those noted in an index. Without a note there is just `plain_payload`.
  explicit Columns(const Metadata& metadata);

  /// The number of the attribute column of that name, which is added if it is new.
  std::size_t add_attribute(std::string_view name);
  [[nodiscard]] std::optional<std::size_t> find_attribute(std::string_view name) const;
  [[nodiscard]] const std::vector<std::string>& attributes() const { return attributes_; }

  /// What the input called the coordinates. `dump` shows them; results use `coordinate_headings`.
  void set_coordinates(std::vector<std::string> names) { coordinates_ = std::move(names); }
  [[nodiscard]] const std::vector<std::string>& coordinates() const { return coordinates_; }

  /// The notes to store with the index.
  [[nodiscard]] Metadata to_metadata() const;

 private:
  std::vector<std::string> coordinates_;
  std::vector<std::string> attributes_;
  std::map<std::string, std::size_t, std::less<>> numbers_;
};

// The header of the CSV that the command writes is "id", the coordinates' headings, and then the
// attributes'. It tells the space, the dimensions and the shape, so that `load` can restore them.

/// x,y or x,y,z or x1,x2,x3,x4... or lon,lat; for boxes minx,miny,maxx,maxy (with minz and maxz in
/// 3-D) or west,south,east,north.
std::vector<std::string> coordinate_headings(const IndexOptions& options);

/// The name itself, or "attribute:" and the name where it could be taken for a column of ours.
std::string attribute_heading(std::string_view name);

/// The inverse of `attribute_heading`. Any other heading is its own name.
std::string_view attribute_name(std::string_view heading);

/// The space, dimensions and shape, if `dump --records` could have written this header.
std::optional<IndexOptions> recognize_dump_header(std::span<const std::string> headings);

}  // namespace quadrille::tools
