#include "tools/input/plain_text.hpp"

#include <algorithm>

namespace quadrille::tools {

std::string lower_case(std::string_view text) {
  constexpr unsigned distance = 'a' - 'A';  // The same in all three alphabets.
  std::string lower(text);
  for (std::size_t at = 0; at < lower.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    if (byte >= 'A' && byte <= 'Z') lower[at] = static_cast<char>(byte + distance);
    if ((byte & 0xE0) != 0xC0 || at + 1 == lower.size()) continue;
    const unsigned code = (byte & 0x1FU) << 6 | (text[at + 1] & 0x3FU);
    if ((code >= U'À' && code <= U'Þ' && code != U'×') || (code >= U'А' && code <= U'Я')) {
      lower[at] = static_cast<char>(0xC0 | (code + distance) >> 6);
      lower[++at] = static_cast<char>(0x80 | ((code + distance) & 0x3F));
    }
  }
  return lower;
}

std::size_t character_start(std::string_view text, std::size_t offset) {
  const std::size_t earliest = offset - std::min<std::size_t>(offset, 3);
  while (offset > earliest && (text[offset] & 0xC0) == 0x80) --offset;
  return offset;
}

std::string_view whole_lines(std::string_view text) {
  if (text.ends_with('\r')) text.remove_suffix(1);  // It may be half of a CR LF.
  return text.substr(0, text.find_last_of("\r\n") + 1);
}

std::uint64_t count_line_ends(std::string_view text) {
  std::uint64_t count = 0;
  // In blocks whose count fits in a byte, which the compiler turns into wide vector code.
  constexpr std::size_t block = 192;
  for (; text.size() > 1; text.remove_prefix(std::min(block, text.size() - 1))) {
    const std::size_t size = std::min(block, text.size() - 1);
    std::uint8_t ends = 0;
    for (std::size_t at = 0; at < size; ++at) {
      const bool feed_follows = text[at + 1] == '\n';
      const char end = feed_follows ? '\n' : '\r';
      ends += static_cast<std::uint8_t>(static_cast<int>(text[at] == '\n') |
                                        static_cast<int>(text[at] == end));
    }
    count += ends;
  }
  return count + (text == "\n" || text == "\r" ? 1 : 0);
}

}  // namespace quadrille::tools
