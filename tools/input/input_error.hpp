#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// An input cannot be read any further. The message names it.
class InputError : public std::runtime_error {
 public:
  InputError(std::string_view input, std::string_view cause);
  InputError(std::string_view input, std::uint64_t line, std::string_view cause);
};

/// One row or feature has no usable record, though those after it may. Its reader adds the place.
class BadRow : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A message that starts with its place.
std::string at_line(std::string_view input, std::uint64_t line, std::string_view cause);

/// A user's text for a message: in quotes, with control characters escaped, cut short if long.
std::string excerpt(std::string_view text);

}  // namespace quadrille::tools
