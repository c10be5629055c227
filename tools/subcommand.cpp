#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

namespace quadrille::tools {

void Arguments::set(std::string_view name, std::vector<std::string> values) {
  values_.insert_or_assign(std::string(name), std::move(values));
}

std::optional<std::string> Arguments::value(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end() || found->second.empty()) return std::nullopt;
  return found->second.back();
}

std::vector<std::string> Arguments::values(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::vector<std::string>() : found->second;
}

std::optional<std::uint64_t> Arguments::whole_number(std::string_view name, std::uint64_t least,
                                                     std::uint64_t greatest) const {
  const auto text = value(name);
  if (!text) return std::nullopt;
  const auto number = parse_whole_number(*text);
  if (!number || *number < least || *number > greatest) {
    throw UsageError(fmt::format("{} takes a whole number from {} to {}, not '{}'", name, least,
                                 greatest, *text));
  }
  return number;
}

std::string_view Arguments::at_most_one_of(std::initializer_list<std::string_view> names) const {
  std::string_view given;
  for (const std::string_view name : names) {
    if (!has(name)) continue;
    if (!given.empty()) throw UsageError(fmt::format("give {} or {}, not both", given, name));
    given = name;
  }
  return given;
}

void Arguments::only_with(std::string_view name,
                          std::initializer_list<std::string_view> companions) const {
  if (has(name) && std::ranges::none_of(companions, [&](auto other) { return has(other); })) {
    throw UsageError(fmt::format("{} needs {}", name, fmt::join(companions, " or ")));
  }
}

void Arguments::only(std::initializer_list<std::string_view> options,
                     std::string_view subject) const {
  for (const auto& [name, values] : values_) {
    if (!name.starts_with('-') || std::ranges::count(options, name) != 0) continue;
    throw UsageError(
        fmt::format("{} is not for {}, which takes {}", name, subject, fmt::join(options, ", ")));
  }
}

std::optional<std::uint64_t> parse_whole_number(std::string_view text) {
  std::uint64_t number = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number);
  if (error != std::errc() || end != last) return std::nullopt;
  return number;
}

std::vector<Subcommand> subcommands() {
  return {
      load_subcommand(),  query_subcommand(),   locate_subcommand(),
      erase_subcommand(), fill_subcommand(),    dump_subcommand(),
      check_subcommand(), compact_subcommand(), seal_subcommand(),
  };
}

}  // namespace quadrille::tools
