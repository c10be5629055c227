#pragma once

#include "tests/support/read_input.hpp"
#include "tools/input/input_error.hpp"

#include <gmock/gmock.h>

#include <string>
#include <string_view>
#include <vector>

namespace quadrille::test {

using testing::AllOf;
using testing::HasSubstr;
using tools::ReadOptions;

/// The records of an input that has no bad row, one a line.
inline std::string records_of(std::string_view bytes, const ReadOptions& options = {}) {
  const InputContents contents = read_input(bytes, options);
  EXPECT_EQ(contents.bad_rows.first, std::vector<std::string>()) << bytes.substr(0, 200);
  return fmt::format("{}", fmt::join(contents.records, "\n"));
}

/// Why the input is refused, or else the message of its first bad row.
inline std::string fault_of(std::string_view bytes, const ReadOptions& options = {}) {
  try {
    const InputContents contents = read_input(bytes, options);
    return contents.bad_rows.count > 0 ? contents.bad_rows.first.front() : "no fault";
  } catch (const tools::InputError& error) {
    return error.what();
  }
}

inline Space space_of(std::string_view bytes, const ReadOptions& options = {}) {
  return read_input(bytes, options).layout.value().space;
}

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  for (std::size_t time = 0; time < times; ++time) all += text;
  return all;
}

}  // namespace quadrille::test
