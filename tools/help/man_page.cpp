#include "tools/help/help.hpp"

#include <quadrille/version.hpp>

#include <fmt/format.h>

namespace quadrille::tools {
namespace {

/// Keeps roff from reading requests into text, and from turning what users may paste into a shell
/// into typographic hyphens and quotes.
std::string roff(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    if (character == '.' && (escaped.empty() || escaped.back() == '\n')) escaped += "\\&";
    switch (character) {
      case '\\':
        escaped += "\\e";
        break;
      case '-':
        escaped += "\\-";
        break;
      case '\'':
        escaped += "\\(aq";
        break;
      case '`':
        escaped += "\\(ga";
        break;
      case '^':
        escaped += "\\(ha";
        break;
      case '~':
        escaped += "\\(ti";
        break;
      default:
        escaped += character;
    }
  }
  return escaped;
}

std::string roff_term(const Parameter& parameter) {
  const std::string name = roff(parameter.name);
  if (parameter.is_positional()) {
    return fmt::format("\\fI{}\\fR{}", name, parameter.repeats ? "..." : "");
  }
  if (parameter.value.empty()) return fmt::format("\\fB{}\\fR", name);
  return fmt::format("\\fB{}\\fR \\fI{}\\fR", name, roff(parameter.value));
}

std::string roff_synopsis(const Subcommand& subcommand) {
  std::string text = fmt::format("\\fBquadrille {}\\fR", roff(subcommand.name));
  for (const Parameter& parameter : subcommand.parameters) {
    if (!parameter.is_positional()) continue;
    const std::string term = roff_term(parameter);
    text += parameter.optional ? fmt::format(" [{}]", term) : fmt::format(" {}", term);
  }
  return text + " [\\fIOPTION\\fR...]";
}

std::string roff_section(const Subcommand& subcommand) {
  std::string text = fmt::format(".SS {}\n{}.\n{}\n", roff(subcommand.name),
                                 roff(subcommand.summary), roff(subcommand.details));
  for (const Parameter& parameter : subcommand.parameters) {
    text += fmt::format(".TP\n{}\n{}\n", roff_term(parameter), roff(parameter.help));
    if (parameter.choices.empty()) continue;
    text += fmt::format(".br\n{}\n", roff(fmt::to_string(fmt::join(parameter.choices, " | "))));
  }
  for (const Example& example : subcommand.examples) {
    text += fmt::format(".PP\n{}:\n.RS 2\n.EX\n{}\n.EE\n.RE\n", roff(example.purpose),
                        roff(example.command));
  }
  return text;
}

}  // namespace

std::string man_page() {
  std::string synopses;
  std::string sections;
  for (const Subcommand& subcommand : subcommands()) {
    synopses += roff_synopsis(subcommand) + '\n';
    sections += roff_section(subcommand);
  }
  std::string options;
  for (const Inquiry& inquiry : inquiries()) {
    options += fmt::format(".TP\n.B {}\n{}\n", roff(inquiry.name), roff(inquiry.help));
  }
  // No hyphenation, so that a search finds every option. Newer groffs go by HY and AD.
  return fmt::format(R"(.nr HY 0
.ds AD l
.TH QUADRILLE 1 "" "Quadrille {}" "User Commands"
.nh
.ad l
.SH NAME
quadrille \- {}
.SH SYNOPSIS
.nf
{}.fi
.SH OPTIONS
{}.SH SUBCOMMANDS
{}.SH "EXIT STATUS"
{}
)",
                     version(), roff(command_purpose), synopses, options, sections,
                     roff(exit_statuses));
}

}  // namespace quadrille::tools
