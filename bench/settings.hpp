// What to measure and how long for, as the command line says.
#pragma once

#include "bench/contender.hpp"

#include <set>
#include <string_view>

namespace bench {

/// Names from the command line. One chooses itself and all that continue it after a hyphen, in any
/// case: "boost" chooses "Boost-16". An empty selection chooses everything.
class Selection {
 public:
  Selection() = default;
  explicit Selection(std::string_view comma_separated);

  bool has(std::string_view name);

  /// The names that have chosen nothing so far.
  [[nodiscard]] const std::set<std::string>& unused() const { return unused_; }

 private:
  std::set<std::string> names_;
  std::set<std::string> unused_;
};

struct Settings {
  Selection sections;
  Selection workloads;
  Selection datasets;
  Selection contenders;

  std::size_t points = 0;  ///< 0 leaves each dataset its full size.
  std::size_t queries = 100'000;
  std::size_t rounds = 5;
  double seconds = 0.5;  ///< About the longest turn that a contender gets in a round.
  bool reuse = false;
  bool avx2 = false;
  bool help = false;
  Path directory = BENCH_DIRECTORY;
  Path json;
};

extern const std::string_view option_help;

/// Throws `std::invalid_argument` for a wrong call.
Settings parse_settings(int argc, char** argv);

}  // namespace bench
