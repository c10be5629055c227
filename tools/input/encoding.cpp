#include "tools/input/encoding.hpp"

#include "tools/input/input_error.hpp"
#include "tools/input/json.hpp"
#include "tools/input/limits.hpp"
#include "tools/input/plain_text.hpp"
#include "tools/output/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>

namespace quadrille::tools {
namespace {

using namespace std::string_view_literals;

class Converter {
 public:
  explicit Converter(const std::string& from) : state_(iconv_open("UTF-8", from.c_str())) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (exists()) iconv_close(state_);
  }

  [[nodiscard]] bool exists() const { return reinterpret_cast<std::intptr_t>(state_) != -1; }

  /// Moves all whole characters from `bytes` to `text`. Returns false at one that is invalid.
  bool convert(std::string_view& bytes, std::string& text) {
    constexpr std::size_t greatest_growth = 4;
    const std::size_t before = text.size();
    std::size_t room = bytes.size() * greatest_growth;
    text.resize(before + room);
    char* from = const_cast<char*>(bytes.data());  // NOLINT(*-const-cast): iconv only reads it.
    char* to = &text[before];
    std::size_t left = bytes.size();
    const bool stopped = iconv(state_, &from, &left, &to, &room) == static_cast<std::size_t>(-1);
    const bool invalid = stopped && errno != EINVAL && errno != E2BIG;
    text.resize(text.size() - room);
    bytes.remove_prefix(bytes.size() - left);
    return !invalid;
  }

  /// Some converters hold a letter back to see whether an accent follows.
  void flush(std::string& text) {
    std::array<char, 16> held{};
    char* to = held.data();
    std::size_t room = held.size();
    iconv(state_, nullptr, nullptr, &to, &room);
    text.append(held.data(), held.size() - room);
  }

 private:
  iconv_t state_;
};

class ConvertingSource : public ByteSource {
 public:
  ConvertingSource(Stream bytes, std::string encoding)
      : bytes_(std::move(bytes)), encoding_(std::move(encoding)), converter_(encoding_) {
    if (!converter_.exists()) throw InputError(bytes_.name(), "iconv cannot read " + encoding_);
  }

  bool append_to(std::string& text) override {
    constexpr std::size_t longest_character = 16;
    std::string_view rest = bytes_.peek(longest_character);
    const std::size_t available = rest.size();
    if (available == 0) {
      converter_.flush(text);
      return false;
    }
    const std::size_t before = text.size();
    const bool valid = converter_.convert(rest, text) && rest.size() < available;
    line_ += std::ranges::count(std::string_view(text).substr(before), '\n');
    if (!valid) throw InputError(bytes_.name(), line_, "the text is not valid " + encoding_);
    bytes_.discard(available - rest.size());
    return true;
  }

 private:
  Stream bytes_;
  std::string encoding_;
  Converter converter_;
  std::uint64_t line_ = 1;
};

/// Passes UTF-8 through, and mends the lines that are not.
class MendingSource : public ByteSource {
 public:
  MendingSource(Stream bytes, Decoding& decoding) : bytes_(std::move(bytes)), decoding_(decoding) {}

  bool append_to(std::string& text) override {
    const std::string_view lines = next_lines();
    if (lines.empty()) return false;
    if (is_valid_utf8(lines)) {
      text += lines;
    } else {
      mend(lines, text);
    }
    line_ += count_line_ends(lines);
    bytes_.discard(lines.size());
    return true;
  }

 private:
  /// Whole lines, unless they are very long; then whole characters.
  std::string_view next_lines() {
    const std::string_view bytes = bytes_.peek(chunk_bytes / 4);
    if (bytes_.exhausted()) return bytes;
    const std::string_view lines = whole_lines(bytes);
    return lines.empty() ? bytes.substr(0, character_start(bytes, bytes.size() - 1)) : lines;
  }

  void mend(std::string_view lines, std::string& text) {
    for (std::size_t start = 0; start < lines.size();) {
      const std::size_t end = std::min(lines.find_first_of("\r\n", start), lines.size() - 1) + 1;
      const std::string_view line = lines.substr(start, end - start);
      if (is_valid_utf8(line)) {
        text += line;
      } else if (append_as_utf8(line, text)) {
        ++decoding_.lines_guessed;
      } else {
        throw InputError(bytes_.name(), line_ + count_line_ends(lines.substr(0, start)),
                         "the text is neither UTF-8 nor Windows-1252; name its encoding with "
                         "--encoding, such as CP1251, GBK or CP932");
      }
      start = end;
    }
  }

  Stream bytes_;
  Decoding& decoding_;
  std::uint64_t line_ = 1;
};

bool is_ascii(char byte) { return static_cast<unsigned char>(byte) < 0x80; }

/// The length of the valid character that `text` starts with, or 0.
std::size_t utf8_length(std::string_view text) {
  const auto first = static_cast<unsigned char>(text.front());
  if (first < 0x80) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(first));
  return length <= text.size() && is_valid_utf8(text.substr(0, length)) ? length : 0;
}

/// Western words have few accented letters in a row; words of other scripts have nothing else.
bool has_run_of_foreign_letters(std::string_view line) {
  constexpr std::size_t longest_western_run = 4;  // As in the Finnish "päättää" and "hääyö".
  std::size_t run = 0;
  char previous = 0;
  for (const char byte : line) {
    if (is_ascii(byte)) {
      run = 0;
    } else if (byte != previous && ++run > longest_western_run) {
      return true;
    }
    previous = byte;
  }
  return false;
}

std::string_view marked_encoding(std::string_view head) {
  if (head.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (head.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (head.starts_with("\xFE\xFF")) return "UTF-16BE";
  return {};
}

/// Without a mark, UTF-16 still shows in the zero beside each of its first letters.
std::string_view unmarked_encoding(std::string_view head) {
  std::string zeros;
  for (const char byte : head.substr(0, 6)) zeros += byte == 0 ? '0' : '-';
  if (zeros == "-0-0-0") return "UTF-16LE";
  return zeros == "0-0-0-" ? "UTF-16BE" : "";
}

}  // namespace

std::string Decoding::describe() const {
  if (lines_guessed == 0) return encoding.empty() ? "" : "encoding: " + encoding;
  return fmt::format("encoding: Windows-1252 assumed for {} (not UTF-8); --encoding names another",
                     counted(lines_guessed, "line"));
}

Stream decode_text(Stream bytes, Decoding& decoding) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  const std::string name = bytes.name();
  const std::string_view head = bytes.peek(8);
  if (head.starts_with(byte_order_mark)) decoding.encoding.clear();
  if (const auto marked = marked_encoding(head); !marked.empty()) decoding.encoding = marked;
  if (decoding.encoding.empty()) decoding.encoding = unmarked_encoding(head);

  if (!decoding.encoding.empty()) {
    bytes = Stream(name, std::make_unique<ConvertingSource>(std::move(bytes), decoding.encoding));
  }
  if (bytes.peek(byte_order_mark.size()).starts_with(byte_order_mark)) {
    bytes.discard(byte_order_mark.size());
  }
  return {name, std::make_unique<MendingSource>(std::move(bytes), decoding)};
}

bool is_known_encoding(const std::string& name) {
  return !name.empty() && Converter(name).exists();
}

bool append_as_utf8(std::string_view line, std::string& text) {
  std::size_t characters = 0;
  std::size_t strays = 0;
  for (std::string_view rest = line; !rest.empty();) {
    const std::size_t length = utf8_length(rest);
    characters += length > 1 ? 1 : 0;
    strays += length == 0 ? 1 : 0;
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }

  thread_local Converter western("WINDOWS-1252");
  if (!western.exists()) return false;
  // Two letters of Windows-1252 can be valid UTF-8 by chance, so the majority decides.
  if (strays >= characters) return !has_run_of_foreign_letters(line) && western.convert(line, text);
  while (!line.empty()) {
    const std::size_t length = utf8_length(line);
    std::string_view stray = line.substr(0, 1);
    if (length == 0 && !western.convert(stray, text)) return false;
    text += line.substr(0, length);
    line.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return true;
}

}  // namespace quadrille::tools
