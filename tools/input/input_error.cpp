#include "tools/input/input_error.hpp"

#include "tools/input/plain_text.hpp"
#include "tools/output/text.hpp"

#include <fmt/format.h>

namespace quadrille::tools {

InputError::InputError(std::string_view input, std::string_view cause)
    : std::runtime_error(fmt::format("{}: {}", input, cause)) {}

InputError::InputError(std::string_view input, std::uint64_t line, std::string_view cause)
    : std::runtime_error(at_line(input, line, cause)) {}

std::string at_line(std::string_view input, std::uint64_t line, std::string_view cause) {
  return fmt::format("{}, line {}: {}", input, line, cause);
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 48;
  const bool cut = text.size() > longest;
  if (cut) text = text.substr(0, character_start(text, longest));
  return fmt::format("'{}{}'", visible(text), cut ? "..." : "");
}

}  // namespace quadrille::tools
