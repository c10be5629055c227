#include "tools/output/output.hpp"
#include "tools/output/report.hpp"
#include "tools/output/table.hpp"
#include "tools/output/text.hpp"
#include "tools/subcommands/dump/views.hpp"

#include <quadrille/inspect.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace quadrille::tools {
namespace {

Fields page_fields(const PageInfo& page) {
  return {
      {"page", Value::whole(page.number)},
      {"type", Value::words(page.type)},
      {"index", page.index.empty() ? Value::null() : Value::words(page.index)},
      {"items", Value::whole(page.items)},
      {"used_bytes", Value::whole(page.used_bytes)},
      {"stored_bytes", Value::whole(page.stored_bytes)},
      {"damage", page.damage.empty() ? Value::null() : Value::words(page.damage)},
  };
}

/// In text, rows of offset, digits and characters; in JSON, one string of digits.
Value hex_listing(std::span<const std::byte> bytes) {
  constexpr std::size_t row_bytes = 16;
  std::string text;
  std::string all_digits;
  for (std::size_t offset = 0; offset < bytes.size(); offset += row_bytes) {
    std::string digits;
    std::string characters;
    for (const std::byte byte : bytes.subspan(offset, std::min(row_bytes, bytes.size() - offset))) {
      const int value = std::to_integer<int>(byte);
      digits += fmt::format(" {:02x}", value);
      all_digits += digits.substr(digits.size() - 2);
      characters += value > ' ' && value <= '~' ? static_cast<char>(value) : '.';
    }
    text += fmt::format("{}{:04x} {:{}}  {}", offset > 0 ? "\n" : "", offset, digits, 3 * row_bytes,
                        characters);
  }
  return {text, '"' + all_digits + '"'};
}

}  // namespace

void dump_pages(const Snapshot& snapshot, const ReportOptions& options) {
  Output output;
  Table table(output);
  if (options.json) {
    output.text() = R"({"pages":[)";
  } else {
    std::vector<std::string> headings;
    for (const Field& field : page_fields({})) headings.push_back(text_label(field.key));
    table.add(headings);
  }

  std::uint64_t shown = 0;
  std::uint64_t damaged = 0;
  for_each_page(snapshot, [&](const PageInfo& page) {
    // A damaged page may have lost its owner's name, so it is shown whichever index was asked for.
    if (options.index && page.index != *options.index && page.damage.empty()) return true;
    if (!page.damage.empty()) ++damaged;
    const Fields fields = page_fields(page);
    if (options.json) {
      output.text() += fmt::format("{}\n{{{}}}", shown > 0 ? "," : "", json_members(fields));
      output.flush_if_full();
    } else {
      std::vector<std::string> cells;
      for (const Field& field : fields) cells.push_back(field.value.text);
      table.add(std::move(cells));
    }
    ++shown;
    return true;
  });
  table.settle();
  if (options.json) output.text() += "\n]}\n";
  output.flush();
  if (damaged > 0) {
    throw Error(ErrorCode::damaged,
                fmt::format("{}: {}", options.file, counted(damaged, "damaged page")));
  }
}

void dump_page(const Snapshot& snapshot, std::uint32_t number, bool with_bytes,
               const ReportOptions& options) {
  const PageContents page = read_page(snapshot, number);
  std::vector<Value> lines(page.lines.size());
  std::ranges::transform(page.lines, lines.begin(), Value::words);

  Fields fields = page_fields(page.info);
  fields.push_back({"contents", Value::list(lines, "\n")});
  if (with_bytes) fields.push_back({"hex", hex_listing(page.bytes)});
  const Value report = block_of(fields);
  print((options.json ? report.json : report.text) + '\n');
  if (!page.info.damage.empty()) {
    throw Error(ErrorCode::damaged, fmt::format("{}: page {} is damaged", options.file, number));
  }
}

}  // namespace quadrille::tools
