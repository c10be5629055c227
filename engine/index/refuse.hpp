#pragma once

#include <quadrille/error.hpp>

#include <array>
#include <charconv>
#include <string>
#include <string_view>

namespace quadrille::detail {

[[noreturn]] inline void refuse(const std::string& path, const std::string& cause,
                                ErrorCode code = ErrorCode::invalid_argument) {
  throw Error(code, path + ": " + cause);
}

inline std::string in_quotes(std::string_view name) { return '"' + std::string(name) + '"'; }

/// The shortest form that reads back the same.
inline std::string number_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

/// "a, b or c".
template <class Items, class Name>
std::string listed(const Items& items, std::string_view last_joint, Name name) {
  std::string text;
  std::size_t left = std::size(items);
  for (const auto& item : items) {
    text += name(item);
    if (--left > 0) text += left > 1 ? ", " : " " + std::string(last_joint) + " ";
  }
  return text;
}

}  // namespace quadrille::detail
