#pragma once

#include "tools/input/record_batch.hpp"

#include <quadrille/options.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace quadrille::tools {

/// What a load read, and how.
struct LoadSummary {
  struct Input {
    std::string name;
    std::vector<std::string> description;
    std::uint64_t records = 0;
    std::uint64_t comments = 0;
    std::uint64_t short_rows = 0;
  };

  std::vector<Input> inputs;
  std::vector<std::string> attributes;
  BadRows skipped;

  std::string database;
  std::string index;
  IndexOptions options;
  std::uint64_t records = 0;
  std::uint64_t records_before = 0;  ///< Those that the index had, when appending.
  double seconds = 0;

  [[nodiscard]] std::string text() const;
};

}  // namespace quadrille::tools
