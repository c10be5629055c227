// Timing another program, and reading what Linux says about processes and the machine.
#pragma once

#include "bench/contender.hpp"

#include <string_view>

namespace bench {

struct Execution {
  double seconds = 0;
  double peak_anonymous_mib = 0;  ///< Sampled every 5 ms.
  double peak_resident_mib = 0;   ///< Mapped files included.
  std::string output;
};

/// Runs a program to its end, and throws with what it said if it fails.
Execution execute(std::vector<std::string> arguments);

/// What follows the colon on the first line of `file` that starts with `key`, or nothing.
std::string proc_field(const Path& file, std::string_view key);

/// The same for a field in kB.
double proc_mib(const Path& file, std::string_view key);

}  // namespace bench
