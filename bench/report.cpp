#include "bench/report.hpp"

#include <fmt/format.h>
#include <fmt/os.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

namespace bench {
namespace {

std::string json_string(std::string_view text) {
  std::string json = "\"";
  for (const char c : text) {
    const bool plain = c != '"' && c != '\\' && static_cast<unsigned char>(c) >= ' ';
    json += plain ? std::string(1, c) : fmt::format("\\u{:04x}", c);
  }
  return json + '"';
}

std::string json_number(double value) {
  return std::isfinite(value) ? fmt::format("{}", value) : "null";
}

std::string three_digits(double value) {
  return fmt::format("{:.{}f}", value, value < 10 ? 2 : value < 100 ? 1 : 0);
}

Cell judged(double value, std::string_view unit, std::optional<double> target, bool is_least) {
  Cell cell{fmt::format("{} {}", three_digits(value), unit),
            fmt::format(R"({{"value":{},"unit":{})", json_number(value), json_string(unit))};
  if (target) {
    const bool met = is_least ? value >= *target : value <= *target;
    cell.text +=
        fmt::format(" ({} {}: {})", is_least ? "≥" : "≤", *target, met ? "met" : "**missed**");
    cell.json +=
        fmt::format(R"(,"{}":{},"met":{})", is_least ? "at_least" : "at_most", *target, met);
  }
  cell.json += '}';
  return cell;
}

}  // namespace

Cell Cell::words(std::string_view text) { return {std::string(text), json_string(text)}; }

Cell Cell::number(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) {
    text.insert(end - 3, 1, ',');
  }
  return {text, json_number(value)};
}

Cell Cell::time(double seconds, std::string_view variant) {
  const auto [scale, unit] = seconds < 1e-3 ? std::pair(1e6, "µs")
                             : seconds < 1  ? std::pair(1e3, "ms")
                                            : std::pair(1.0, "s");
  Cell cell{fmt::format("{} {}", three_digits(seconds * scale), unit),
            fmt::format(R"({{"seconds":{})", json_number(seconds))};
  if (!variant.empty()) {
    cell.text += fmt::format(" [{}]", variant);
    cell.json += R"(,"variant":)" + json_string(variant);
  }
  cell.json += '}';
  return cell;
}

Cell Cell::at_least(double value, std::string_view unit, std::optional<double> target) {
  return judged(value, unit, target, true);
}

Cell Cell::at_most(double value, std::string_view unit, std::optional<double> target) {
  return judged(value, unit, target, false);
}

Cell Cell::list(const std::vector<Cell>& cells) {
  std::vector<std::string_view> texts;
  std::vector<std::string_view> values;
  for (const Cell& cell : cells) {
    texts.emplace_back(cell.text);
    values.emplace_back(cell.json);
  }
  return {fmt::format("{}", fmt::join(texts, "; ")), fmt::format("[{}]", fmt::join(values, ","))};
}

void Report::begin_table(std::string title) {
  end_table();
  table_.title = std::move(title);
}

void Report::add(const Row& row) {
  std::string header = "|";
  std::string rule = "|";
  std::string line = "|";
  std::vector<std::string> members;
  for (const auto& [column, cell] : row) {
    header += fmt::format(" {} |", column);
    rule += " --- |";
    line += fmt::format(" {} |", cell.text);
    members.push_back(json_string(column) + ':' + cell.json);
  }
  if (table_.json_rows.empty()) fmt::print("### {}\n\n{}\n{}\n", table_.title, header, rule);
  fmt::print("{}\n", line);
  std::fflush(stdout);
  table_.json_rows.push_back(fmt::format("\n  {{{}}}", fmt::join(members, ",")));
}

void Report::note(const std::string& text) {
  if (std::ranges::count(table_.notes, text) == 0) table_.notes.push_back(text);
}

void Report::end_table() {
  Table table = std::exchange(table_, {});
  if (!table.json_rows.empty()) fmt::print("\n");
  if (!table.notes.empty()) fmt::print("{}\n\n", fmt::join(table.notes, "\n"));
  std::fflush(stdout);
  if (json_file_.empty() || (table.json_rows.empty() && table.notes.empty())) return;

  // Rewritten after each table, so that an interrupted run leaves what it had measured.
  for (std::string& note : table.notes) note = json_string(note);
  json_tables_.push_back(fmt::format(R"({{"title":{},"notes":[{}],"rows":[{}]}})",
                                     json_string(table.title), fmt::join(table.notes, ","),
                                     fmt::join(table.json_rows, ",")));
  fmt::output_file(json_file_.string()).print("[{}]\n", fmt::join(json_tables_, ",\n"));
}

}  // namespace bench
