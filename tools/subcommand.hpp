// A subcommand as plain data, from which the parser, the help, the man page and the shell's
// completion are made.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <limits>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// The command was called wrongly, and exits with 2. Every other exception makes it exit with 1.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Parameter {
  std::string_view name;   ///< "--box" or "-k" for an option, "DB" for a positional argument.
  std::string_view value;  ///< What an option takes, such as "X,Y". Empty for a flag.
  std::string_view help;
  std::vector<std::string_view> choices = {};  ///< If there are any, the only values accepted.
  bool repeats = false;                        ///< Of positional arguments, only the last may.
  bool optional = false;                       ///< Options always are.

  [[nodiscard]] bool is_positional() const { return !name.starts_with('-'); }
};

struct Example {
  std::string_view purpose;
  std::string_view command;
};

/// What one call gave for each parameter, by `Parameter::name`.
class Arguments {
 public:
  void set(std::string_view name, std::vector<std::string> values);

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] std::optional<std::string> value(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> values(std::string_view name) const;

  /// Throws `UsageError` if the value is anything but a whole number from `least` to `greatest`.
  [[nodiscard]] std::optional<std::uint64_t> whole_number(
      std::string_view name, std::uint64_t least = 0,
      std::uint64_t greatest = std::numeric_limits<std::uint64_t>::max()) const;

  /// Which of `names` was given, or "" for none. Throws `UsageError` if two were.
  std::string_view at_most_one_of(std::initializer_list<std::string_view> names) const;

  /// Throws `UsageError` if `name` was given without any of `companions`.
  void only_with(std::string_view name, std::initializer_list<std::string_view> companions) const;

  /// Throws `UsageError` if any other option was given, saying that it is not for `subject`.
  void only(std::initializer_list<std::string_view> options, std::string_view subject) const;

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

struct Subcommand {
  std::string_view name;
  std::string_view summary;  ///< One line.
  std::string_view details;  ///< Paragraphs, broken into lines of at most 80 characters.
  std::vector<Parameter> parameters;
  std::vector<Example> examples;

  /// Checks the arguments, then works. It reports failure by throwing.
  void (*run)(const Arguments&) = nullptr;
};

/// Decimal digits alone, up to 2^64 - 1.
std::optional<std::uint64_t> parse_whole_number(std::string_view text);

Subcommand load_subcommand();
Subcommand query_subcommand();
Subcommand locate_subcommand();
Subcommand erase_subcommand();
Subcommand fill_subcommand();
Subcommand dump_subcommand();
Subcommand check_subcommand();
Subcommand compact_subcommand();
Subcommand seal_subcommand();

/// All of them, in the order of the help.
std::vector<Subcommand> subcommands();

}  // namespace quadrille::tools
