#include "tools/output/text.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cwchar>

namespace quadrille::tools {
namespace {

struct Character {
  char32_t code = 0;  ///< If it is not valid, the value of its one byte.
  std::string_view bytes;
  bool valid = false;
};

Character take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  Character character = {lead, text.substr(0, 1), lead < 0x80};
  const std::size_t size = std::countl_one(lead);
  if (size >= 2 && size <= 4 && size <= text.size()) {
    char32_t code = lead & (0x7FU >> size);
    bool continued = true;
    for (const char byte : text.substr(1, size - 1)) {
      continued = continued && (byte & 0xC0) == 0x80;
      code = code << 6 | (byte & 0x3F);
    }
    constexpr std::array<char32_t, 5> least_of_size = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (continued && code >= least_of_size.at(size) && code <= 0x10FFFF && !surrogate) {
      character = {code, text.substr(0, size), true};
    }
  }
  text.remove_prefix(character.bytes.size());
  return character;
}

bool is_control_code(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

/// Line separators, direction overrides, and the two characters that XML forbids.
bool disturbs_layout(char32_t code) {
  return (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069) ||
         code == 0xFFFE || code == 0xFFFF;
}

std::string_view short_escape(char32_t code) {
  switch (code) {
    case '\n':
      return "\\n";
    case '\r':
      return "\\r";
    case '\t':
      return "\\t";
    default:
      return {};
  }
}

}  // namespace

void append_number(std::string& out, double number) {
  std::array<char, 32> digits;  // The longest is -2.2250738585072014e-308.
  out.append(digits.data(),
             fmt::format_to(digits.data(), FMT_COMPILE("{}"), number) - digits.data());
}

void append_number(std::string& out, std::uint64_t number) {
  const fmt::format_int digits(number);
  out.append(digits.data(), digits.size());
}

void append_coordinates(std::string& out, const Point& point, std::string_view separator) {
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    if (axis > 0) out += separator;
    append_number(out, point[axis]);
  }
}

void append_json_number(std::string& out, double number) {
  if (!std::isfinite(number)) {
    out += "null";
  } else if (number == 0 && std::signbit(number)) {
    out += "-0.0";  // Most parsers read -0 as an integer, and lose the sign.
  } else {
    append_number(out, number);
  }
}

void append_json_point(std::string& out, const Point& point) {
  out += '[';
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    if (axis > 0) out += ',';
    append_json_number(out, point[axis]);
  }
  out += ']';
}

void append_json_string(std::string& out, std::string_view text) {
  const auto is_plain = [](char byte) {
    return byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
  };
  out += '"';
  while (true) {
    const std::size_t plain = std::ranges::find_if_not(text, is_plain) - text.begin();
    out += text.substr(0, plain);
    text.remove_prefix(plain);
    if (text.empty()) break;

    const auto [code, bytes, valid] = take_character(text);
    if (code == '"' || code == '\\') {
      out.append(1, '\\').append(bytes);
    } else if (!short_escape(code).empty()) {
      out += short_escape(code);
    } else if (!valid || is_control_code(code) || disturbs_layout(code)) {
      out += fmt::format("\\u{:04x}", std::uint32_t{code});
    } else {
      out += bytes;
    }
  }
  out += '"';
}

void append_csv_field(std::string& out, std::string_view text) {
  const auto is_special = [](char byte) {
    return byte == ',' || byte == '"' || byte == '\n' || byte == '\r';
  };
  const auto is_blank = [](char byte) { return byte == ' ' || byte == '\t'; };
  const bool padded = !text.empty() && (is_blank(text.front()) || is_blank(text.back()));
  if (!padded && std::ranges::none_of(text, is_special)) {
    out += text;
    return;
  }
  out += '"';
  for (const char byte : text) out.append(byte == '"' ? 2 : 1, byte);
  out += '"';
}

bool looks_like_formula(std::string_view text) {
  if (text.empty()) return false;
  if (text.front() == '\t' || text.front() == '\r') return true;
  text.remove_prefix(std::min(text.find_first_not_of(" \n"), text.size()));
  if (text.starts_with('=') || text.starts_with('@')) return true;
  if (text.size() < 2 || (text.front() != '+' && text.front() != '-')) return false;

  double number = 0;
  const char* const last = text.data() + text.size();
  return std::from_chars(text.data() + 1, last, number).ptr != last || !std::isfinite(number);
}

std::string visible(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const auto [code, bytes, valid] = take_character(text);
    if (!short_escape(code).empty()) {
      out += short_escape(code);
    } else if (!valid || is_control_code(code)) {
      out += fmt::format("\\x{:02x}", std::uint32_t{code});
    } else if (disturbs_layout(code)) {
      out += fmt::format("\\u{:04x}", std::uint32_t{code});
    } else {
      out += bytes;
    }
  }
  return out;
}

std::string xml_text(std::string_view text) {
  std::string out;
  for (const char byte : visible(text)) {
    if (byte == '<' || byte == '>' || byte == '&' || byte == '"') {
      out += fmt::format("&#{};", int{byte});
    } else {
      out += byte;
    }
  }
  return out;
}

std::size_t display_width(std::string_view text) {
  if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; })) return text.size();

  // wcwidth knows Unicode only in a UTF-8 locale, which must not become that of the process.
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t previous = uselocale(utf8);
  std::size_t width = 0;
  while (!text.empty()) {
    const int columns = wcwidth(static_cast<wchar_t>(take_character(text).code));
    width += columns < 0 ? 1 : columns;
  }
  uselocale(previous);
  return width;
}

std::string counted(std::uint64_t count, std::string_view noun, std::string_view plural) {
  if (count == 1) return fmt::format("1 {}", noun);
  if (plural.empty()) return fmt::format("{} {}s", fmt::group_digits(count), noun);
  return fmt::format("{} {}", fmt::group_digits(count), plural);
}

std::string byte_size(std::uint64_t bytes) {
  if (bytes < 1024) return fmt::format("{} B", bytes);
  constexpr std::string_view prefixes = "KMGTPE";
  const int power = (static_cast<int>(std::bit_width(bytes)) - 1) / 10;
  return fmt::format("{:.1f} {}iB", std::ldexp(static_cast<double>(bytes), -10 * power),
                     prefixes[power - 1]);
}

}  // namespace quadrille::tools
