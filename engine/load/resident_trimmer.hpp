#pragma once

#include <cstddef>
#include <functional>
#include <thread>

namespace quadrille::detail {

/// While it lives, calls `release` whenever the process has mapped in `allowance` more bytes of
/// files. Passes over a scratch file can then be written as if over memory, and still keep little
/// of it resident.
class ResidentTrimmer {
 public:
  ResidentTrimmer(std::size_t allowance, std::function<void()> release);

 private:
  std::jthread thread_;
};

}  // namespace quadrille::detail
