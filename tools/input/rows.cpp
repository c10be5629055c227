#include "tools/input/rows.hpp"

#include "tools/input/limits.hpp"
#include "tools/input/number.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

namespace quadrille::tools {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool ends_row(char letter) { return letter == '\n' || letter == '\r'; }

bool ends_field(char letter, char delimiter) {
  return letter == delimiter || ends_row(letter) || (delimiter == ' ' && letter == '\t');
}

/// Tests eight bytes at a time. A loop over single ones ends at a different count for almost every
/// field, and each time the processor has guessed wrong.
std::size_t find_field_end(std::string_view text, std::size_t at, char delimiter) {
  if constexpr (std::endian::native == std::endian::little) {
    constexpr std::uint64_t ones = 0x0101'0101'0101'0101;
    for (std::uint64_t word = 0; at + sizeof word <= text.size(); at += sizeof word) {
      std::memcpy(&word, &text[at], sizeof word);
      // The lowest bit that this sets is in the first byte that equals `letter`.
      const auto matches = [&](char letter) {
        const std::uint64_t difference = word ^ (ones * static_cast<unsigned char>(letter));
        return (difference - ones) & ~difference & (ones << 7);
      };
      const std::uint64_t ends = matches(delimiter) | matches('\n') | matches('\r') |
                                 (delimiter == ' ' ? matches('\t') : 0);
      if (ends != 0) return at + std::countr_zero(ends) / 8;
    }
  }
  while (at < text.size() && !ends_field(text[at], delimiter)) ++at;
  return at;
}

/// Past the spaces at `at`, unless they are delimiters.
std::size_t skip_padding(std::string_view text, std::size_t at, char delimiter) {
  while (delimiter != ' ' && at < text.size() && text[at] == ' ') ++at;
  return at;
}

std::size_t find_closing_quote(std::string_view text, std::size_t opening) {
  std::size_t quote = text.find('"', opening + 1);
  while (quote != nowhere && quote + 1 < text.size() && text[quote + 1] == '"') {
    quote = text.find('"', quote + 2);
  }
  return quote;
}

bool starts_field(std::string_view text, std::size_t at, char delimiter) {
  while (delimiter != ' ' && at > 0 && text[at - 1] == ' ') --at;
  return at == 0 || ends_field(text[at - 1], delimiter);
}

std::size_t find_line_end(std::string_view text, std::size_t from) {
  while (from < text.size() && !ends_row(text[from])) ++from;
  return std::min(from, text.size());
}

std::size_t past_line_end(std::string_view text, std::size_t at) {
  if (at == text.size()) return at;
  return at + (text[at] == '\r' && text.substr(at + 1).starts_with('\n') ? 2 : 1);
}

}  // namespace

std::string_view RowField::value(std::string& scratch) const {
  if (!quoted || text.find('"') == nowhere) return text;
  scratch.clear();
  for (std::size_t at = 0; at < text.size(); at += text[at] == '"' ? 2 : 1) scratch += text[at];
  return scratch;
}

bool RowScanner::next(std::vector<RowField>& fields) {
  fields.clear();
  if (position_ == text_.size()) return false;
  const auto at_row_end = [&] { return position_ == text_.size() || ends_row(text_[position_]); };
  const bool runs = dialect_.delimiter == ' ';
  if (runs) skip_blanks();
  while (true) {
    read_field(fields.size() <= max_columns ? fields.emplace_back() : fields.back());
    if (runs) skip_blanks();
    if (at_row_end()) break;
    if (!runs) ++position_;
  }
  position_ = past_line_end(text_, position_);
  return true;
}

inline void RowScanner::read_field(RowField& field) {
  const char delimiter = dialect_.delimiter;
  const std::size_t first = skip_padding(text_, position_, delimiter);
  if (first < text_.size() && text_[first] == '"') {
    if (const std::size_t closing = find_closing_quote(text_, first); closing != nowhere) {
      const std::size_t after = skip_padding(text_, closing + 1, delimiter);
      if (after == text_.size() || ends_field(text_[after], delimiter)) {
        position_ = after;
        field = {text_.substr(first + 1, closing - first - 1), true};
        return;
      }
    }
  }
  const std::size_t start = dialect_.padded ? first : position_;
  position_ = find_field_end(text_, first, delimiter);
  field = {text_.substr(start, position_ - start), false};
}

void RowScanner::skip_blanks() {
  while (position_ < text_.size() && (text_[position_] == ' ' || text_[position_] == '\t')) {
    ++position_;
  }
}

bool is_blank(const std::vector<RowField>& fields, std::size_t first) {
  constexpr std::string_view dos_end_of_file = "\x1A";
  return std::all_of(fields.begin() + static_cast<std::ptrdiff_t>(first), fields.end(),
                     [&](const RowField& field) {
                       return trim(field.text).empty() || field.text == dos_end_of_file;
                     });
}

RowBoundary find_row_end(std::string_view text, std::size_t target, char delimiter, bool complete) {
  std::size_t end = find_line_end(text, target);
  for (std::size_t quote = text.find('"'); quote < end; quote = text.find('"', quote + 1)) {
    if (!starts_field(text, quote, delimiter)) continue;
    const std::size_t closing = find_closing_quote(text, quote);
    if (closing == nowhere) return {std::nullopt, quote};
    const std::size_t after = skip_padding(text, closing + 1, delimiter);
    if (after == text.size() && !complete) return {};
    if (after < text.size() && !ends_field(text[after], delimiter)) continue;
    quote = closing;
    if (closing > end) end = find_line_end(text, closing);
  }
  // One byte more must be known, for a CR may be half of a CR LF.
  if (end + 1 >= text.size() && !complete) return {};
  return {past_line_end(text, end), std::nullopt};
}

}  // namespace quadrille::tools
