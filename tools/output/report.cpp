#include "tools/output/report.hpp"

#include "tools/output/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace quadrille::tools {
namespace {

Value with_text(std::string text, double number) {
  Value value = {std::move(text), ""};
  append_json_number(value.json, number);
  return value;
}

/// "[0, 8) x [8, 16)" and {"min":[0,8],"max":[8,16]}.
Value intervals(const Point& min, const Point& max, char upper_bracket) {
  Value value = {
      "", fmt::format(R"({{"min":{},"max":{}}})", Value::point(min).json, Value::point(max).json)};
  for (std::size_t axis = 0; axis < min.size(); ++axis) {
    value.text +=
        fmt::format("{}{}{}, {}{}", axis > 0 ? " x " : "", std::isinf(min[axis]) ? '(' : '[',
                    min[axis], max[axis], upper_bracket);
  }
  return value;
}

}  // namespace

Value Value::null() { return {"", "null"}; }

Value Value::flag(bool flag) { return {flag ? "yes" : "no", flag ? "true" : "false"}; }

Value Value::words(std::string_view words) {
  Value value = {visible(words), ""};
  append_json_string(value.json, words);
  return value;
}

Value Value::whole(std::uint64_t number) {
  return {fmt::to_string(number), fmt::to_string(number)};
}

Value Value::number(double number) {
  std::string text;
  append_number(text, number);
  return with_text(std::move(text), number);
}

Value Value::count(std::uint64_t count) {
  return {fmt::format("{}", fmt::group_digits(count)), fmt::to_string(count)};
}

Value Value::bytes(std::uint64_t bytes) {
  Value value = count(bytes);
  if (bytes >= 1024) value.text += fmt::format(" ({})", byte_size(bytes));
  return value;
}

Value Value::mean(double mean) { return with_text(fmt::format("{:.2f}", mean), mean); }

Value Value::share(double share) { return with_text(fmt::format("{:.1f}%", 100 * share), share); }

Value Value::point(const Point& point) {
  Value value;
  append_coordinates(value.text, point, ",");
  append_json_point(value.json, point);
  return value;
}

Value Value::box(const Box& box) { return intervals(box.min, box.max, ']'); }

Value Value::cell(const Cell& cell) {
  Value value = intervals(cell.min, cell.max, ')');
  if (cell.exponent) {
    value.json.insert(value.json.size() - 1, fmt::format(R"(,"exponent":{})", *cell.exponent));
  }
  return value;
}

Value Value::ids(std::span<const Id> ids, std::size_t most_shown) {
  const std::size_t shown = std::min(ids.size(), most_shown);
  Value value = {fmt::format("{}", fmt::join(ids.first(shown), " ")),
                 fmt::format("[{}]", fmt::join(ids, ","))};
  if (shown < ids.size()) value.text += fmt::format(" and {} more", count(ids.size() - shown).text);
  return value;
}

Value Value::list(const std::vector<Value>& items, std::string_view separator) {
  Value value = {"", "["};
  for (const Value& item : items) {
    const bool first = &item == items.data();
    value.text.append(first ? "" : separator).append(item.text);
    value.json.append(first ? "" : ",").append(item.json);
  }
  value.json += ']';
  return value;
}

std::string json_members(const Fields& fields) {
  std::string json;
  for (const auto& [key, value] : fields) {
    json.append(json.empty() ? "\"" : ",\"").append(key).append("\":").append(value.json);
  }
  return json;
}

Value block_of(const Fields& fields) {
  std::size_t width = 0;
  for (const Field& field : fields) width = std::max(width, field.key.size());

  Value block = {"", '{' + json_members(fields) + '}'};
  for (const auto& [key, value] : fields) {
    if (value.text.empty()) continue;
    if (!block.text.empty()) block.text += '\n';
    if (value.text.find('\n') == std::string::npos) {
      block.text += fmt::format("{:{}}  {}", text_label(key), width, value.text);
      continue;
    }
    // A value of several lines stands indented below its label.
    block.text += text_label(key) + "\n  ";
    for (const char letter : value.text) {
      if (block.text.back() == '\n' && letter != '\n') block.text += "  ";
      block.text += letter;
    }
  }
  return block;
}

std::string text_line(const Fields& fields) {
  std::string line;
  for (const auto& [key, value] : fields) {
    if (value.text.empty()) continue;
    line.append(line.empty() ? "" : "  ").append(text_label(key)).append(" ").append(value.text);
  }
  return line;
}

std::string text_label(std::string_view key) {
  std::string label(key);
  std::ranges::replace(label, '_', ' ');
  return label;
}

}  // namespace quadrille::tools
