// Points, distances and regions as users write them. Text that does not fit the index's space or
// dimensions throws `UsageError`, with `what` (such as "--near") as the subject of its message.
#pragma once

#include "tools/subcommand.hpp"

#include <quadrille/geometry.hpp>
#include <quadrille/options.hpp>

#include <optional>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// The parts between commas or, if there is no comma, between blanks.
std::vector<std::string_view> split_coordinates(std::string_view text);

Point parse_point(std::string_view what, std::string_view text, const IndexOptions& index);

/// The least corner, then the greatest. A side may be left open, by nothing, "*" or an infinity.
Box parse_box(std::string_view what, std::string_view text, const IndexOptions& index);

/// In a geographic index, metres unless it ends in "km".
double parse_distance(std::string_view what, std::string_view text, const IndexOptions& index);

/// --box, --polygon, --half-space, --at, --within and --contains.
std::vector<Parameter> region_parameters();

/// Which of those was given, or "" for none.
std::string_view given_region(const Arguments& arguments);

std::optional<Region> parse_region(const Arguments& arguments, const IndexOptions& index);

}  // namespace quadrille::tools
