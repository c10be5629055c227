// The man page as groff renders it, and the completion as an interactive bash performs it.
#include "tests/command/command_test.hpp"
#include "tools/help/help.hpp"

#include <set>

namespace quadrille::test {
namespace {

/// The words of a text with one blank after each, however its lines were broken.
std::string reflowed(std::string_view text) {
  std::istringstream stream{std::string(text)};
  std::string words;
  for (std::string word; stream >> word;) words += word + ' ';
  return words;
}

using ManPage = CommandTest;

TEST_F(ManPage, RendersWithoutWarningsAndSaysAllThatTheHelpSays) {
  const CommandResult groff = script("quadrille --man-page | groff -man -ww -Tutf8 -P-cbou");
  ASSERT_EQ(groff.status, 0) << groff;
  EXPECT_EQ(groff.err, "");

  const std::string page = reflowed(groff.out);
  const auto expect_said = [&](std::string_view text) {
    std::string words = reflowed(text);
    words.pop_back();
    EXPECT_TRUE(contains(page, words));
  };
  expect_said(version());
  expect_said("quadrille erase DB [ID...] [OPTION...]");
  for (const tools::Inquiry& inquiry : tools::inquiries()) expect_said(inquiry.name);
  for (const tools::Subcommand& subcommand : tools::subcommands()) {
    expect_said(subcommand.summary);
    expect_said(subcommand.details);
    for (const tools::Example& example : subcommand.examples) expect_said(example.command);
    for (const tools::Parameter& parameter : subcommand.parameters) {
      expect_said(parameter.name);
      expect_said(parameter.help);
      for (const std::string_view choice : parameter.choices) expect_said(choice);
    }
  }
}

class Completion : public CommandTest {
 protected:
  using Words = std::set<std::string>;

  Completion() {
    write_file(path("completion.bash"), out("--bash-completion"));
    write_file(path("old towns.qdb"), "");
    std::filesystem::create_directory(path("older"));
  }

  /// The arguments that the command gets after these keys, with a bar after each.
  [[nodiscard]] std::string typed(const std::string& keys) const {
    write_file(
        path("keys"),
        "source completion.bash; quadrille() { printf '%s|' \"$@\"; }\nquadrille " + keys + '\n');
    return script("HISTFILE= INPUTRC=/dev/null TERM=dumb setsid -w bash --norc -i <keys").out;
  }

  /// What is on offer for the last word of `line`. Escape and a star insert it all.
  [[nodiscard]] Words offered(const std::string& line) const {
    const std::vector<std::string> words = split(typed(line + "\x1b*"), '|');
    return {words.begin() + std::min<std::ptrdiff_t>(std::ranges::count(line, ' '), ssize(words)),
            words.end()};
  }
};

TEST_F(Completion, OffersEverySubcommandOptionAndChoice) {
  Words names;
  for (const tools::Subcommand& subcommand : tools::subcommands()) {
    const std::string call = std::string(subcommand.name) + " db ";
    Words options = {"--help"};
    for (const tools::Parameter& parameter : subcommand.parameters) {
      if (!parameter.is_positional()) options.emplace(parameter.name);
      if (parameter.choices.empty()) continue;
      EXPECT_EQ(offered(call + std::string(parameter.name) + ' '),
                Words(parameter.choices.begin(), parameter.choices.end()));
    }
    EXPECT_EQ(offered(call + '-'), options);
    names.emplace(subcommand.name);
  }
  EXPECT_EQ(offered("help "), names);
  names.emplace("help");
  EXPECT_EQ(offered(""), names);
}

TEST_F(Completion, FinishesWords) {
  EXPECT_EQ(typed("--v\t"), "--version|");
  EXPECT_EQ(typed("q\tdb --ne\t0,0 --f\tgeoj\t"), "query|db|--near|0,0|--format|geojson|");
  EXPECT_EQ(typed("check db --format=j\t"), "check|db|--format=json|");
  EXPECT_EQ(typed("load db --space=\tg\t"), "load|db|--space=geo|");
}

TEST_F(Completion, OffersFilesOnlyWhereOneBelongs) {
  EXPECT_EQ(typed("dump --stats old\\ \t"), "dump|--stats|old towns.qdb|");
  EXPECT_EQ(typed("query db --polygon comp\t"), "query|db|--polygon|completion.bash|");
  EXPECT_EQ(typed("load db --scratch o\t"), "load|db|--scratch|older/|");
  EXPECT_EQ(typed("query db --index comp\t"), "query|db|--index|comp|");
}

}  // namespace
}  // namespace quadrille::test
