#include "tools/arguments/standard_input.hpp"

#include "tools/arguments/places.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <stdexcept>
#include <system_error>

namespace quadrille::tools {
namespace {

constexpr std::string_view line_blanks = " \t\r";

bool input_is_readable(bool wait) {
  pollfd input = {.fd = STDIN_FILENO, .events = POLLIN, .revents = 0};
  return poll(&input, 1, wait ? -1 : 0) > 0;
}

/// The names of a header in lower case, or none if `line` is no header.
std::vector<std::string> point_header_names(std::string_view line) {
  std::vector<std::string> names;
  for (std::string_view part : split_coordinates(line)) {
    if (part.starts_with('"')) part.remove_prefix(1);
    std::string& name = names.emplace_back();
    for (const unsigned char letter : part) name += static_cast<char>(std::tolower(letter));
    if (name.empty() || name[0] < 'a' || name[0] > 'z' || name == "nan" || name == "inf") return {};
  }
  return names;
}

}  // namespace

std::optional<std::string_view> InputLines::next() {
  if (!find_line(true)) return std::nullopt;
  const std::size_t end = buffer_.find('\n', start_);
  const std::string_view line = std::string_view(buffer_).substr(start_, end - start_);
  start_ = end + 1;
  ++line_number_;
  return line.substr(0, line.find_last_not_of(line_blanks) + 1);
}

bool InputLines::ready() { return find_line(false) || ended_; }

/// Moves to the first character of a whole line that is not blank.
bool InputLines::find_line(bool wait) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  while (true) {
    const std::size_t end = buffer_.find('\n', start_);
    if (std::min(end, buffer_.size()) - start_ > max_line_bytes) {
      refuse_input_line(line_number_ + 1, fmt::format("longer than {} bytes", max_line_bytes));
    }
    if (end != std::string::npos) {
      if (start_ == 0 && buffer_.starts_with(byte_order_mark)) start_ = byte_order_mark.size();
      start_ = buffer_.find_first_not_of(line_blanks, start_);
      if (start_ < end) return true;
      ++start_;
      ++line_number_;
    } else if (!ended_ && input_is_readable(wait)) {
      read_more();
    } else if (ended_ || !wait) {
      return false;
    }
  }
}

void InputLines::read_more() {
  constexpr std::size_t read_size = std::size_t{64} << 10;
  buffer_.erase(0, start_);
  start_ = 0;
  const std::size_t kept = buffer_.size();
  buffer_.resize(kept + read_size);
  const ssize_t size = read(STDIN_FILENO, &buffer_[kept], read_size);
  if (size < 0 && errno != EINTR && errno != EAGAIN) {
    throw std::system_error(errno, std::generic_category(), "cannot read standard input");
  }
  buffer_.resize(kept + std::max<ssize_t>(size, 0));
  ended_ = size == 0;
  if (ended_ && kept > 0) buffer_ += '\n';
}

void refuse_input_line(std::uint64_t line_number, std::string_view reason) {
  throw std::runtime_error(fmt::format("standard input, line {}: {}", line_number, reason));
}

std::optional<Point> InputPoints::next() {
  std::optional<std::string_view> line = InputLines::next();
  if (line && row_ == 0) {
    const std::vector<std::string> names = point_header_names(*line);
    if (names.size() == index_.dimensions) {
      if (names[0] == "y" || names[0].find("lat") != std::string::npos) {
        refuse_input_line(line_number(), fmt::format("the columns are '{}', but longitude or x "
                                                     "must come first",
                                                     *line));
      }
      line = InputLines::next();
    }
  }
  if (!line) return std::nullopt;
  ++row_;
  try {
    return parse_point("not a point", *line, index_);
  } catch (const UsageError& error) {
    refuse_input_line(line_number(), error.what());
  }
}

}  // namespace quadrille::tools
