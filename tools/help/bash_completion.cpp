#include "tools/help/help.hpp"

#include <fmt/format.h>

namespace quadrille::tools {
namespace {

// It needs nothing from the bash-completion package. File names are left to readline, which knows
// how to quote them.
constexpr std::string_view completion_script =
    R"(# Completion for quadrille, as printed by quadrille --bash-completion.
_quadrille() {{
  local word=$2 previous=$3 subcommand=${{COMP_WORDS[1]}} words=
  # Bash splits --format=csv into three words.
  [[ $previous == = ]] && previous=${{COMP_WORDS[COMP_CWORD - 2]}}

  if ((COMP_CWORD == 1)); then
    words='{subcommands} help'
    [[ $word == -* ]] && words='{inquiries}'
  else
    case "$subcommand $previous" in
      'help help') words='{subcommands}' ;;
{values}      *)
        [[ $word == -* ]] || compopt -o default
        [[ $word == -* ]] && case $subcommand in
{options}        esac
        ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -F _quadrille quadrille
)";

/// The statement that offers what may follow an option.
std::string offer_values(const Parameter& option) {
  if (option.value == "FILE") return "compopt -o default";
  if (option.value == "DIR") return "compopt -o dirnames";
  return fmt::format("words='{}'", fmt::join(option.choices, " "));
}

}  // namespace

std::string bash_completion() {
  std::vector<std::string_view> names;
  std::string values;
  std::string options;
  for (const Subcommand& subcommand : subcommands()) {
    names.push_back(subcommand.name);
    options += fmt::format("          {}) words='", subcommand.name);
    for (const Parameter& parameter : subcommand.parameters) {
      if (parameter.is_positional()) continue;
      options += fmt::format("{} ", parameter.name);
      if (parameter.value.empty()) continue;
      values += fmt::format("      '{} {}') {} ;;\n", subcommand.name, parameter.name,
                            offer_values(parameter));
    }
    options += "--help' ;;\n";
  }
  std::vector<std::string_view> inquiry_names;
  for (const Inquiry& inquiry : inquiries()) inquiry_names.push_back(inquiry.name);

  return fmt::format(completion_script,
                     fmt::arg("subcommands", fmt::to_string(fmt::join(names, " "))),
                     fmt::arg("inquiries", fmt::to_string(fmt::join(inquiry_names, " "))),
                     fmt::arg("values", values), fmt::arg("options", options));
}

}  // namespace quadrille::tools
