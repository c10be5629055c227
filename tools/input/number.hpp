// Numbers as people write them, read strictly and rounded correctly.
#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>

namespace quadrille::tools {

/// The text without the spaces (no-break ones too), tabs and line ends around it.
std::string_view trim(std::string_view text);

/// A decimal number with an optional sign, point and exponent, and nothing around it but blanks.
/// "inf" and "nan" are read too, so that the caller can allow them or refuse them by name. A
/// number that would overflow a double, or vanish in one, is not read.
std::optional<double> parse_number(std::string_view text);

/// The common case of `parse_number`, with no blanks or plus sign, for the loops where it counts.
inline bool parse_bare_number(std::string_view text, double& number) {
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number);
  return error == std::errc() && end == last;
}

/// What a file puts between the whole part of a number and its fraction.
enum class DecimalMark : std::uint8_t { point, comma, unknown };

/// As above. The other mark is never taken where it could be separating thousands, and a comma
/// not at all in a file that is known to use points.
std::optional<double> parse_number(std::string_view text, DecimalMark mark);

/// Whether the text, like 1,234, could be a whole number whose thousands `mark` separates.
bool could_be_thousands(std::string_view text, char mark);

}  // namespace quadrille::tools
