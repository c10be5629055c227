// The letters and lines of UTF-8 text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// With the capitals of ASCII, Latin-1 and Russian made small, whatever the locale.
std::string lower_case(std::string_view text);

/// Where the UTF-8 character starts to which the byte at `offset` belongs.
std::size_t character_start(std::string_view text, std::size_t offset);

/// The lines at the start of a text that are whole whatever follows it, with their ends.
std::string_view whole_lines(std::string_view text);

/// The number of LF, CR LF and lone CR. The text must not end in the middle of a CR LF.
std::uint64_t count_line_ends(std::string_view text);

}  // namespace quadrille::tools
