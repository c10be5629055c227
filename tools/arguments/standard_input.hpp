// The lists that "-" stands for: one id or one point a line.
#pragma once

#include <quadrille/geometry.hpp>
#include <quadrille/options.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// Reads no further ahead than it must, so that another program can ask and wait for the answer.
class InputLines {
 public:
  static constexpr std::size_t max_line_bytes = 4096;

  /// The next line that is not blank, without the blanks around it. Valid until the next call.
  std::optional<std::string_view> next();

  /// Whether `next` would return without waiting for the writer.
  bool ready();

  /// Of the line last returned, from 1.
  [[nodiscard]] std::uint64_t line_number() const { return line_number_; }

 private:
  bool find_line(bool wait);
  void read_more();

  std::string buffer_;
  std::size_t start_ = 0;  ///< Of the first line not yet passed.
  std::uint64_t line_number_ = 0;
  bool ended_ = false;
};

/// Throws an error about the data, not the call, that names the line.
[[noreturn]] void refuse_input_line(std::uint64_t line_number, std::string_view reason);

/// Points, after an optional header.
class InputPoints : private InputLines {
 public:
  explicit InputPoints(const IndexOptions& index) : index_(index) {}

  std::optional<Point> next();
  using InputLines::line_number;
  using InputLines::ready;

  /// Of the point last returned. Rows count from 1 as `load` counts them: the header and blank
  /// lines are none.
  [[nodiscard]] std::uint64_t row() const { return row_; }

 private:
  IndexOptions index_;
  std::uint64_t row_ = 0;
};

}  // namespace quadrille::tools
