// A report is one list of fields, which is printed as text or as JSON.
#pragma once

#include <quadrille/geometry.hpp>
#include <quadrille/results.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// One fact in both of its forms. Text leaves out a field whose `text` is empty.
struct Value {
  std::string text;
  std::string json;

  static Value null();
  static Value flag(bool flag);
  static Value words(std::string_view words);
  static Value whole(std::uint64_t number);
  static Value number(double number);
  static Value count(std::uint64_t count);  ///< In text, with thousands separators.
  static Value bytes(std::uint64_t bytes);
  static Value mean(double mean);    ///< In text, rounded.
  static Value share(double share);  ///< From 0 to 1; in text, a percentage.
  static Value point(const Point& point);
  static Value box(const Box& box);
  static Value cell(const Cell& cell);

  /// In text, no more than the first `most_shown`.
  static Value ids(std::span<const Id> ids, std::size_t most_shown);

  /// In text, the items with `separator` between them.
  static Value list(const std::vector<Value>& items, std::string_view separator);
};

struct Field {
  std::string_view key;  ///< As JSON has it. Text has blanks for its underscores.
  Value value;
};

using Fields = std::vector<Field>;

/// `"key":value` for each, with commas between and no braces around.
std::string json_members(const Fields& fields);

/// The fields as one value: in text a line each, with the values aligned.
Value block_of(const Fields& fields);

/// The fields' text on one line.
std::string text_line(const Fields& fields);

std::string text_label(std::string_view key);

}  // namespace quadrille::tools
