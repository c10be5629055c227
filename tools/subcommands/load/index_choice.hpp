// The settings of the index that a load fills: from the flags, the input, or the index itself.
#pragma once

#include "tools/input/record_batch.hpp"
#include "tools/subcommands/load/settings.hpp"

#include <quadrille/options.hpp>

#include <string>
#include <string_view>

namespace quadrille::tools {

IndexOptions new_index_options(const LoadSettings& settings, const Layout& layout);

/// Throws if a flag asks for something else than the index to be appended to has.
void check_flags_match(const LoadSettings& settings, std::string_view index,
                       const IndexOptions& options);

/// Throws if an input's records do not belong in the index.
void check_input_matches(const LoadSettings& settings, std::string_view input, const Layout& layout,
                         const IndexOptions& options);

/// Such as "2-D geographic points".
std::string describe_records(const IndexOptions& options);

}  // namespace quadrille::tools
