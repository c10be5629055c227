#pragma once

#include "tests/support/run_command.hpp"
#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::test {

inline std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

inline std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) {
    ++count;
  }
  return count;
}

inline testing::AssertionResult contains(std::string_view text, std::string_view part) {
  if (text.find(part) != std::string_view::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no '" << part << "' in:\n" << text.substr(0, 2000);
}

/// Runs the command in a directory of its own. A call is written as its words with blanks between.
class CommandTest : public testing::Test {
 protected:
  /// The eight towns of the textbooks, as ids 1 to 8.
  static constexpr std::string_view towns =
      "name,x,y\nChicago,35,42\nMobile,52,10\nToronto,62,77\nBuffalo,82,65\n"
      "Denver,5,45\nOmaha,27,35\nAtlanta,85,15\nMiami,90,5\n";

  [[nodiscard]] std::filesystem::path path(std::string_view name) const {
    return directory_ / name;
  }

  CommandResult run(const std::string& call, std::string_view input = {}) const {
    return run_command(split(call, ' '), input, directory_.path());
  }

  CommandResult script(const std::string& text) const {
    return run_script(text, directory_.path());
  }

  /// The standard output of a call that must succeed.
  std::string out(const std::string& call, std::string_view input = {}) const {
    const CommandResult result = run(call, input);
    EXPECT_EQ(result.status, 0) << call << '\n' << result;
    return result.out;
  }

  /// The ids that a query finds, ascending, with blanks between.
  [[nodiscard]] std::string found(const std::string& query) const {
    std::vector<Id> ids;
    for (const std::string& line : split(out("query " + query + " --format ids"), '\n')) {
      ids.push_back(std::stoull(line));
    }
    std::ranges::sort(ids);
    std::string text;
    for (const Id id : ids) text += (text.empty() ? "" : " ") + std::to_string(id);
    return text;
  }

  void expect_failure(int status, const std::string& call, std::string_view message,
                      std::string_view input = {}) const {
    const CommandResult result = run(call, input);
    EXPECT_EQ(result.status, status) << call << '\n' << result;
    EXPECT_TRUE(contains(result.err, message)) << call;
  }

  /// Makes an index through the library, as a program would.
  template <class Fill>
  void create(std::string_view file, std::string_view name, const IndexOptions& options,
              Fill fill) const {
    Database database = Database::open(path(file), {.mode = Mode::create});
    WriteTransaction transaction = database.write();
    WritableIndex index = transaction.create_index(name, options);
    fill(index);
    transaction.commit();
  }

  /// Loads `side` by `side` points at whole coordinates. That of id i is named "p" and i.
  void load_grid(const std::string& file, int side) const {
    std::string csv = "x,y,name\n";
    for (int cell = 0; cell < side * side; ++cell) {
      csv += std::to_string(cell % side) + ',' + std::to_string(cell / side) + ",p" +
             std::to_string(cell + 1) + '\n';
    }
    out("load " + file + " - --index grid", csv);
  }

 private:
  TemporaryDirectory directory_;
};

}  // namespace quadrille::test
