#include "bench/process.hpp"

#include "tests/support/temporary_directory.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <future>
#include <sstream>

namespace bench {
namespace {

std::string contents_of(const Path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

pid_t spawn(std::vector<std::string>& arguments, const Path& output, const Path& errors) {
  std::vector<char*> argv(arguments.size() + 1);
  std::ranges::transform(arguments, argv.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT,
                                   0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, errors.c_str(), O_WRONLY | O_CREAT,
                                   0600);
  pid_t child = 0;
  const int status = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (status != 0) throw std::system_error(status, std::generic_category(), arguments[0]);
  return child;
}

}  // namespace

Execution execute(std::vector<std::string> arguments) {
  const quadrille::test::TemporaryDirectory directory;
  Execution execution;
  int status = -1;
  execution.seconds = seconds_of([&] {
    const pid_t child = spawn(arguments, directory / "output", directory / "errors");
    const auto ended = std::async(std::launch::async, [&] { waitpid(child, &status, 0); });
    // The peak that wait4 reports would include this process's own memory from before the exec.
    const Path memory = fmt::format("/proc/{}/status", child);
    while (ended.wait_for(std::chrono::milliseconds(5)) == std::future_status::timeout) {
      execution.peak_anonymous_mib =
          std::max(execution.peak_anonymous_mib, proc_mib(memory, "RssAnon"));
      execution.peak_resident_mib =
          std::max(execution.peak_resident_mib, proc_mib(memory, "VmHWM"));
    }
  });
  if (status != 0)
    throw std::runtime_error(arguments[0] + " failed: " + contents_of(directory / "errors"));
  execution.output = contents_of(directory / "output");
  return execution;
}

std::string proc_field(const Path& file, std::string_view key) {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(key)) continue;
    return line.erase(0, line.find_first_not_of(" \t", line.find(':') + 1));
  }
  return {};
}

double proc_mib(const Path& file, std::string_view key) {
  return std::stod('0' + proc_field(file, key)) / 1024;
}

}  // namespace bench
