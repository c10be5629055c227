// What `compact` and `seal` share.
#pragma once

#include "tools/subcommand.hpp"

#include <quadrille/database.hpp>

#include <filesystem>
#include <functional>
#include <string_view>

namespace quadrille::tools {

Parameter copy_target_parameter();

using WriteCopy = std::function<void(const Database& source, const std::filesystem::path& target)>;

/// Copies DB, or just the index that --index names, to OUT, and says so, starting with `verb`.
void copy_database(const Arguments& arguments, std::string_view verb, const WriteCopy& write_copy);

}  // namespace quadrille::tools
