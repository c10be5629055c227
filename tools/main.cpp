// From the words of a call to a subcommand, and from its outcome to the exit status. CLI11 is slow
// to compile, so no other file includes it.
#include "tools/help/help.hpp"
#include "tools/output/output.hpp"
#include "tools/signals.hpp"
#include "tools/subcommand.hpp"

#include <quadrille/error.hpp>

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <algorithm>
#include <exception>
#include <new>
#include <string>
#include <vector>

namespace quadrille::tools {
namespace {

constexpr int exit_failure = 1;
constexpr int exit_usage = 2;

std::string help_footer(const Subcommand& subcommand) {
  std::string text = subcommand.details.empty() ? "" : fmt::format("{}\n\n", subcommand.details);
  text += "Examples:";
  for (const Example& example : subcommand.examples) {
    text += fmt::format("\n  # {}\n  {}", example.purpose, example.command);
  }
  return text;
}

void declare(CLI::App& parser, const Parameter& parameter) {
  const std::string name(parameter.name);
  std::string help(parameter.help);
  if (!parameter.choices.empty()) help += fmt::format("\n{}", fmt::join(parameter.choices, " | "));
  if (!parameter.is_positional() && parameter.value.empty()) {
    parser.add_flag(name)->description(help)->disable_flag_override();
    return;
  }
  CLI::Option* option = parser.add_option(name)->description(help);
  option->option_text(parameter.is_positional() ? " " : std::string(parameter.value));
  option->required(parameter.is_positional() && !parameter.optional);
  option->take_all();
  if (parameter.repeats && parameter.is_positional()) option->expected(1, -1)->allow_extra_args();
}

void check_choices(const Parameter& parameter, const std::vector<std::string>& values) {
  for (const std::string& value : values) {
    if (!parameter.choices.empty() && std::ranges::count(parameter.choices, value) == 0) {
      throw UsageError(fmt::format("{} takes one of {}, not '{}'", parameter.name,
                                   fmt::join(parameter.choices, ", "), value));
    }
  }
}

/// Returns nothing if the call asked for help, which has then been printed.
std::optional<Arguments> parse(const Subcommand& subcommand, std::vector<std::string> words) {
  CLI::App parser(std::string(subcommand.summary), fmt::format("quadrille {}", subcommand.name));
  parser.footer(help_footer(subcommand));
  parser.get_formatter()->column_width(26);
  for (const Parameter& parameter : subcommand.parameters) declare(parser, parameter);

  // CLI11 takes -0.5 for a number, but -.5 for an option.
  for (std::string& word : words) {
    if (word.starts_with("-.")) word.insert(1, 1, '0');
  }
  std::ranges::reverse(words);
  try {
    parser.parse(words);
  } catch (const CLI::CallForHelp&) {
    print(parser.help());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }

  Arguments arguments;
  for (const Parameter& parameter : subcommand.parameters) {
    const std::vector<std::string>& values =
        parser.get_option(std::string(parameter.name))->results();
    if (values.empty()) continue;
    if (values.size() > 1 && !parameter.repeats && !parameter.value.empty()) {
      throw UsageError(fmt::format("{} is given more than once", parameter.name));
    }
    check_choices(parameter, values);
    arguments.set(parameter.name, values);
  }
  return arguments;
}

/// Sets `help_call` to the call whose help would explain a `UsageError`.
void dispatch(std::vector<std::string> words, std::string& help_call) {
  const std::vector<Subcommand> all = subcommands();
  if (words.empty()) {
    note(overview());
    throw UsageError("give a subcommand");
  }
  if (words.size() > 1 && words[0] == "help") words = {words[1], "--help"};

  const std::string name = words[0] == "-h" || words[0] == "help" ? "--help" : words[0];
  for (const Inquiry& inquiry : inquiries()) {
    if (inquiry.name == name) return print(inquiry.answer());
  }
  const auto subcommand = std::ranges::find(all, name, &Subcommand::name);
  if (subcommand == all.end()) throw UsageError(fmt::format("there is no subcommand '{}'", name));

  help_call = fmt::format("quadrille {} --help", name);
  if (const auto arguments = parse(*subcommand, {words.begin() + 1, words.end()})) {
    handle_fatal_signals(arguments->value("DB").value_or("the database"));
    subcommand->run(*arguments);
  }
}

int run(std::vector<std::string> words) {
  std::string help_call = "quadrille --help";
  try {
    dispatch(std::move(words), help_call);
    return 0;
  } catch (const OutputClosed&) {
    return 0;
  } catch (const UsageError& error) {
    note(fmt::format("quadrille: {}\nTry '{}'.", error.what(), help_call));
    return exit_usage;
  } catch (const Error& error) {
    // Subcommands report bad input with its place, so what the library refuses was in the call.
    note(fmt::format("quadrille: {}", error.what()));
    if (error.code() == ErrorCode::invalid_argument) return exit_usage;
  } catch (const std::bad_alloc&) {
    note("quadrille: out of memory");
  } catch (const std::exception& error) {
    note(fmt::format("quadrille: {}", error.what()));
  }
  return exit_failure;
}

}  // namespace
}  // namespace quadrille::tools

int main(int argc, char** argv) {
  quadrille::tools::ignore_write_signals();
  return quadrille::tools::run({argv + 1, argv + argc});
}
