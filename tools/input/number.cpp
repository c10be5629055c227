#include "tools/input/number.hpp"

#include <algorithm>
#include <string>

namespace quadrille::tools {
namespace {

constexpr std::string_view no_break_space = "\u00A0";
constexpr std::string_view typographic_minus = "\u2212";

bool is_decimal_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool is_white(char letter) {
  return letter == ' ' || letter == '\t' || letter == '\n' || letter == '\r';
}

/// Removes a leading sign, and returns whether it was a minus.
bool take_sign(std::string_view& text) {
  for (const std::string_view sign : {std::string_view("-"), {"+"}, typographic_minus}) {
    if (text.starts_with(sign)) {
      text.remove_prefix(sign.size());
      return sign != "+";
    }
  }
  return false;
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty()) {
    if (is_white(text.front())) {
      text.remove_prefix(1);
    } else if (is_white(text.back())) {
      text.remove_suffix(1);
    } else if (text.starts_with(no_break_space)) {
      text.remove_prefix(no_break_space.size());
    } else if (text.ends_with(no_break_space)) {
      text.remove_suffix(no_break_space.size());
    } else {
      break;
    }
  }
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  const bool negative = take_sign(text);
  if (text.starts_with('-')) return std::nullopt;
  double size = 0;
  if (!parse_bare_number(text, size)) return std::nullopt;
  return negative ? -size : size;
}

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
  if (mark == DecimalMark::point) return parse_number(text);
  const std::size_t comma = text.find(',');
  if (comma == std::string_view::npos) {
    if (mark == DecimalMark::comma && could_be_thousands(text, '.')) return std::nullopt;
    return parse_number(text);
  }
  if (comma + 1 == text.size() || !is_decimal_digit(text[comma + 1])) return std::nullopt;
  if (mark == DecimalMark::unknown && could_be_thousands(text, ',')) return std::nullopt;
  std::string with_point(text);
  with_point[comma] = '.';
  return parse_number(with_point);
}

bool could_be_thousands(std::string_view text, char mark) {
  text = trim(text);
  take_sign(text);
  if (text.size() < 5 || text.size() > 7 || text.front() == '0') return false;
  const std::size_t whole_digits = text.size() - 4;
  return text[whole_digits] == mark &&
         std::ranges::all_of(text.substr(0, whole_digits), is_decimal_digit) &&
         std::ranges::all_of(text.substr(whole_digits + 1), is_decimal_digit);
}

}  // namespace quadrille::tools
