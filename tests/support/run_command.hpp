// Runs the built command as a user would. Link the suite with quadrille_command_runner.
#pragma once

#include "tests/support/files.hpp"
#include "tests/support/temporary_directory.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <ostream>
#include <sstream>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace quadrille::test {

struct CommandResult {
  int status = 0;  ///< The exit status, or minus the number of the signal that ended it.
  std::string out;
  std::string err;

  friend std::ostream& operator<<(std::ostream& stream, const CommandResult& result) {
    return stream << "status " << result.status << "\nstdout: " << result.out.substr(0, 2000)
                  << "\nstderr: " << result.err;
  }
};

/// Runs `words[0]`, found on the PATH, in `directory` (by default the current one) and waits.
inline CommandResult run_program(std::vector<std::string> words, std::string_view input = {},
                                 const std::filesystem::path& directory = {}) {
  const TemporaryDirectory streams;
  const auto in = streams / "in";
  const auto out = streams / "out";
  const auto err = streams / "err";
  write_file(in, input);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, in.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY | O_CREAT, 0600);
  if (!directory.empty()) posix_spawn_file_actions_addchdir_np(&actions, directory.c_str());

  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);

  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), words[0]);

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "waitpid");
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), read_file(out),
          read_file(err)};
}

/// Runs `quadrille` with these arguments.
inline CommandResult run_command(std::vector<std::string> arguments, std::string_view input = {},
                                 const std::filesystem::path& directory = {}) {
  arguments.insert(arguments.begin(), QUADRILLE_COMMAND);
  return run_program(std::move(arguments), input, directory);
}

/// Runs a bash script that finds `quadrille` on its PATH, and stops at the first failure.
inline CommandResult run_script(const std::string& script, const std::filesystem::path& directory) {
  const std::string bin = std::filesystem::path(QUADRILLE_COMMAND).parent_path();
  return run_program({"bash", "-euo", "pipefail", "-c", "PATH=\"$0:$PATH\"\n" + script, bin}, {},
                     directory);
}

}  // namespace quadrille::test
