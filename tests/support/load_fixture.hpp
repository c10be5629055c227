#pragma once

#include "tests/support/run_command.hpp"
#include "tests/support/temporary_directory.hpp"

#include <gmock/gmock.h>

#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::test {

/// Runs `quadrille load` on the file db in a directory of its own.
class LoadFixture : public testing::Test {
 protected:
  void write(std::string_view name, std::string_view bytes) const {
    write_file(directory / name, bytes);
  }

  CommandResult try_load(std::vector<std::string> arguments, std::string_view input = {}) const {
    arguments.insert(arguments.begin(), {"load", "db"});
    return run_command(arguments, input, directory.path());
  }

  /// Returns the summary.
  std::string load(const std::vector<std::string>& arguments, std::string_view input = {}) const {
    return expect_status(0, try_load(arguments, input));
  }

  /// Returns the message.
  std::string refused(const std::vector<std::string>& arguments,
                      std::string_view input = {}) const {
    return expect_status(1, try_load(arguments, input));
  }

  /// Returns what the script prints.
  std::string script(const std::string& text) const {
    const CommandResult result = run_script(text, directory.path());
    EXPECT_EQ(result.status, 0) << text << '\n' << result;
    return result.out;
  }

  [[nodiscard]] std::string records() const {
    return script("quadrille check db >&2; quadrille dump db --records --raw");
  }

  [[nodiscard]] std::set<std::string> files() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(directory.path())) {
      names.insert(entry.path().filename());
    }
    return names;
  }

  static std::string expect_status(int status, const CommandResult& result) {
    EXPECT_EQ(result.status, status) << result;
    EXPECT_EQ(result.out, "");
    return result.err;
  }

  TemporaryDirectory directory;
};

}  // namespace quadrille::test
