// Results go to standard output, notes to standard error.
#pragma once

#include <cstddef>
#include <exception>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// Whoever read standard output has gone. The command ends quietly, with exit status 0.
class OutputClosed : public std::exception {};

/// Writes to standard output at once. Throws `OutputClosed` or `std::system_error`.
void print(std::string_view text);

/// Writes a line or several to standard error, with other control characters made visible.
void note(std::string_view text);

bool output_is_terminal();

/// Gathers standard output into large writes. Append to `text()`, and `flush` at the end.
class Output {
 public:
  std::string& text() { return text_; }

  void flush_if_full() {
    if (text_.size() >= capacity) flush();
  }
  void flush() {
    print(text_);
    text_.clear();
  }

 private:
  static constexpr std::size_t capacity = std::size_t{64} << 10;

  std::string text_;
};

}  // namespace quadrille::tools
