#include "tools/subcommands/load/summary.hpp"

#include "tools/input/input_error.hpp"
#include "tools/output/text.hpp"
#include "tools/subcommands/load/index_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace quadrille::tools {
namespace {

std::string list_attributes(const std::vector<std::string>& names) {
  constexpr std::size_t most_shown = 12;
  std::string text;
  for (std::size_t at = 0; at < std::min(names.size(), most_shown); ++at) {
    text += (at == 0 ? "" : ", ") + excerpt(names[at]);
  }
  return names.size() > most_shown ? fmt::format("{} and {} more", text, names.size() - most_shown)
                                   : text;
}

}  // namespace

std::string LoadSummary::text() const {
  std::string out;
  const std::vector<std::string>* previous = nullptr;
  for (const Input& input : inputs) {
    const bool same = previous != nullptr && *previous == input.description;
    out += fmt::format("{}: {}{}\n", input.name, counted(input.records, "record"),
                       same ? ", read in the same way" : "");
    if (!same) out += fmt::format("  {}\n", fmt::join(input.description, "\n  "));
    if (input.comments > 0)
      out += fmt::format("  {} ignored\n", counted(input.comments, "comment"));
    if (input.short_rows > 0) {
      out += fmt::format("  {} ended before the last column\n", counted(input.short_rows, "row"));
    }
    previous = &input.description;
  }
  if (!attributes.empty()) out += fmt::format("Attributes: {}\n", list_attributes(attributes));
  if (skipped.count > 0) {
    out += fmt::format("Skipped {}{}:\n  {}\n", counted(skipped.count, "bad row"),
                       skipped.count > skipped.first.size() ? ", starting with" : "",
                       fmt::join(skipped.first, "\n  "));
  }
  out += fmt::format("Loaded {} into the index {} of {} in {:.2f} s: {}, {} tree",
                     counted(records, "record"), excerpt(index), database, seconds,
                     describe_records(options), to_string(options.kind));
  if (records_before > 0)
    out += fmt::format(", now {}", counted(records_before + records, "record"));
  return out + '.';
}

}  // namespace quadrille::tools
