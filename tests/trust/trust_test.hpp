#pragma once

#include "tests/support/child_process.hpp"
#include "tests/support/files.hpp"
#include "tests/support/temporary_directory.hpp"
#include "tests/support/throws_error.hpp"
#include "tests/trust/history.hpp"

#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

namespace quadrille::test {

using Names = std::vector<std::string>;

inline std::uint64_t number_from_environment(const char* variable, std::uint64_t otherwise) {
  const char* text = std::getenv(variable);
  return text == nullptr ? otherwise : std::stoull(text);
}

/// A closed database with an index of every kind, and the history that made it.
class TrustTest : public testing::Test {
 protected:
  TrustTest() {
    Database database = open({.mode = Mode::create});
    for (const Kind kind : every_kind) history.next(Step::Action::replace, kind).apply(database);
  }

  [[nodiscard]] Database open(const OpenOptions& options = {.mode = Mode::read_write}) const {
    return Database::open(path, options);
  }

  void advance(Database& database, int steps) {
    for (int step = 0; step < steps; ++step) history.next().apply(database);
  }

  [[nodiscard]] bool is_tidy() const {
    return names_in(directory.path()) == Names{"test.qdb", "test.qdb-lock"};
  }

  std::uint64_t seed = number_from_environment("QUADRILLE_SEED", 6);
  testing::ScopedTrace seed_trace{__FILE__, __LINE__, "QUADRILLE_SEED=" + std::to_string(seed)};
  History history{seed};
  TemporaryDirectory directory;
  std::filesystem::path path = directory / "test.qdb";
};

}  // namespace quadrille::test
