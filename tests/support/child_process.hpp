#pragma once

#include <gtest/gtest.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <optional>
#include <system_error>
#include <utility>

namespace quadrille::test {

/// One end of a line between a parent and its child.
class Line {
 public:
  explicit Line(int descriptor) : descriptor_(descriptor) {}

  void send(std::uint64_t number = 0) const {
    ::send(descriptor_, &number, sizeof number, MSG_NOSIGNAL);
  }

  /// Waits. Nothing once the other side has gone and all that it sent has been read.
  std::optional<std::uint64_t> receive() const {
    std::uint64_t number = 0;
    if (recv(descriptor_, &number, sizeof number, MSG_WAITALL) != sizeof number) return {};
    return number;
  }

 protected:
  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
};

/// Runs part of a test in a forked child, where expectations work as usual.
class ChildProcess : public Line {
 public:
  using Body = std::function<void(const Line& parent)>;

  explicit ChildProcess(const Body& body) : ChildProcess(start(body)) {}
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess() {
    if (id_ != 0) kill();
    close(descriptor());
  }

  /// Waits for its end, and tells whether it met every expectation.
  [[nodiscard]] testing::AssertionResult succeeds() {
    const int status = wait();
    if (status == 0) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the child ended with wait status " << status;
  }

  /// Returns whether it was still running.
  bool kill() {
    ::kill(id_, SIGKILL);
    const int status = wait();
    return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
  }

 private:
  struct Started {
    pid_t id;
    int descriptor;
  };
  explicit ChildProcess(Started started) : Line(started.descriptor), id_(started.id) {}

  static Started start(const Body& body) {
    std::array<int, 2> ends{};
    std::fflush(nullptr);
    const pid_t id =
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0 ? fork() : -1;
    if (id < 0) throw std::system_error(errno, std::generic_category(), "starting a child");
    close(ends[id == 0 ? 0 : 1]);
    if (id == 0) run(body, Line(ends[1]));
    return {id, ends[0]};
  }

  [[noreturn]] static void run(const Body& body, const Line& parent) {
    constexpr unsigned seconds_until_hung = 300;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    alarm(seconds_until_hung);
    try {
      body(parent);
    } catch (const std::exception& error) {
      ADD_FAILURE() << "the child threw: " << error.what();
    }
    std::fflush(nullptr);
    _exit(testing::Test::HasFailure() ? 1 : 0);
  }

  int wait() {
    int status = 0;
    waitpid(std::exchange(id_, 0), &status, 0);
    return status;
  }

  pid_t id_;
};

[[nodiscard]] inline testing::AssertionResult succeeds_in_child(const std::function<void()>& body) {
  return ChildProcess([&](const Line&) { body(); }).succeeds();
}

}  // namespace quadrille::test
