#include "tools/help/help.hpp"

#include <quadrille/version.hpp>

#include <fmt/format.h>

#include <array>

namespace quadrille::tools {
namespace {

constexpr std::string_view overview_examples = R"(Examples:
  quadrille load places.qdb cities.csv
  quadrille query places.qdb --near -74,40.7 -k 5
  quadrille query --help)";

std::string version_line() {
  return fmt::format("quadrille {} ({})\n", version(), instruction_set());
}

}  // namespace

std::span<const Inquiry> inquiries() {
  static constexpr std::array all = {
      Inquiry{"--help", "List the subcommands, or after one, explain it", overview},
      Inquiry{"--version", "Print the version, and the vector instructions in use", version_line},
      Inquiry{"--man-page", "Print the manual page, for man -l -", man_page},
      Inquiry{"--bash-completion", "Print the completion script for bash", bash_completion},
  };
  return all;
}

std::string overview() {
  std::string text = fmt::format(
      "{}.\nUsage: quadrille SUBCOMMAND [ARGUMENTS] | OPTION\n\nSubcommands:\n", command_purpose);
  for (const Subcommand& subcommand : subcommands()) {
    text += fmt::format("  {:9}{}\n", subcommand.name, subcommand.summary);
  }
  text += "\nOptions:\n";
  for (const Inquiry& inquiry : inquiries()) {
    text += fmt::format("  {:19}{}\n", inquiry.name, inquiry.help);
  }
  return fmt::format("{}\n{}\n\n{}\n", text, overview_examples, exit_statuses);
}

}  // namespace quadrille::tools
