// Runs the examples of the manual and of --help.
#include "tests/command/command_test.hpp"
#include "tools/subcommand.hpp"

namespace quadrille::test {
namespace {

/// The examples of a page run in order, in one directory that holds only `examples`.
const std::vector<std::string> pages_with_examples = {
    "README.md",
    "docs/command.md",
    "docs/loading.md",
    "docs/rasters.md",
};

/// A block fenced as `sh` must succeed. In one fenced as `console`, lines that start with "$ " are
/// run, and the others are what they must print. Blocks that never call `quadrille` are left out.
struct ShellExample {
  std::string script;
  std::optional<std::string> output;
};

bool calls_the_command(const std::string& script) {
  return occurrences('\n' + script, "\nquadrille ") + occurrences(script, "| quadrille ") > 0;
}

std::vector<ShellExample> shell_examples(const std::string& markdown) {
  std::vector<ShellExample> examples;
  std::optional<ShellExample> open;
  for (const std::string& line : split(markdown, '\n')) {
    if (line == "```sh" || line == "```console") {
      open = ShellExample{"", line == "```sh" ? std::nullopt : std::optional<std::string>("")};
    } else if (open && line == "```") {
      if (calls_the_command(open->script)) examples.push_back(*open);
      open.reset();
    } else if (open && open->output && !line.starts_with("$ ")) {
      *open->output += line + '\n';
    } else if (open) {
      open->script += line.substr(open->output ? 2 : 0) + '\n';
    }
  }
  return examples;
}

const std::filesystem::path source_directory = QUADRILLE_SOURCE_DIR;

class ManualPage : public CommandTest, public testing::WithParamInterface<std::string> {};

TEST_P(ManualPage, ExamplesRunAndPrintWhatItSays) {
  std::filesystem::create_directory_symlink(source_directory / "examples", path("examples"));
  const auto examples = shell_examples(read_file(source_directory / GetParam()));
  ASSERT_FALSE(examples.empty());
  for (const ShellExample& example : examples) {
    const CommandResult result = script(example.script);
    ASSERT_EQ(result.status, 0) << example.script << result;
    EXPECT_EQ(result.out, example.output.value_or(result.out)) << example.script;
  }
}

INSTANTIATE_TEST_SUITE_P(All, ManualPage, testing::ValuesIn(pages_with_examples));

using Help = CommandTest;

TEST_F(Help, ShowsEveryParameterAndExample) {
  for (const tools::Subcommand& subcommand : tools::subcommands()) {
    const std::string name(subcommand.name);
    const std::string help = out(name + " --help");
    EXPECT_TRUE(contains(out("--help"), subcommand.summary));
    EXPECT_EQ(out("help " + name), help);
    EXPECT_TRUE(contains(help, "--index"));
    EXPECT_FALSE(subcommand.examples.empty()) << name;
    for (const auto& parameter : subcommand.parameters) EXPECT_TRUE(contains(help, parameter.name));
    for (const auto& example : subcommand.examples) EXPECT_TRUE(contains(help, example.command));
  }
}

TEST_F(Help, ExamplesRun) {
  out("load places.qdb -", read_file(source_directory / "examples/cities.csv"));
  out("load island.qdb - --raster", read_file(source_directory / "examples/island.png"));
  for (const tools::Subcommand& subcommand : tools::subcommands()) {
    if (subcommand.name == "load") continue;  // Its examples name files that users bring.
    for (const tools::Example& example : subcommand.examples) {
      const CommandResult result = script(std::string(example.command));
      EXPECT_EQ(result.status, 0) << example.command << '\n' << result;
    }
  }
}

TEST_F(Help, VersionIsTheLibrarys) { EXPECT_TRUE(contains(out("--version"), version())); }

}  // namespace
}  // namespace quadrille::test
