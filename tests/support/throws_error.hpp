#pragma once

#include <quadrille/error.hpp>

#include <gtest/gtest.h>

#include <functional>
#include <string_view>

namespace quadrille::test {

/// Whether `call` throws an `Error` of that code, with `words` in its message.
inline testing::AssertionResult throws_error(ErrorCode code, std::string_view words,
                                             const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    if (error.code() == code && std::string_view(error.what()).find(words) != words.npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << "it threw code " << static_cast<int>(error.code()) << ": " << error.what();
  }
  return testing::AssertionFailure() << "it threw nothing";
}

}  // namespace quadrille::test
