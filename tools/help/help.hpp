// What the command says about itself. All of it is made from the table of subcommands.
#pragma once

#include "tools/subcommand.hpp"

#include <span>
#include <string>
#include <string_view>

namespace quadrille::tools {

inline constexpr std::string_view command_purpose =
    "Keeps points, boxes and rasters in one file and finds them by place";

inline constexpr std::string_view exit_statuses =
    "The exit status is 0 on success, 1 for bad data, damage or an I/O error, and 2\n"
    "for a wrong call.";

/// An option that stands in place of a subcommand, and only prints.
struct Inquiry {
  std::string_view name;
  std::string_view help;
  std::string (*answer)();
};

std::span<const Inquiry> inquiries();

std::string overview();

/// quadrille(1), in roff.
std::string man_page();

/// A script for bash to source.
std::string bash_completion();

}  // namespace quadrille::tools
