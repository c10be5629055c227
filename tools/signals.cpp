#include "tools/signals.hpp"

#include "tools/output/text.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstddef>

namespace quadrille::tools {
namespace {

// Worded in advance, because a handler may not allocate.
std::array<char, 8192> last_words;
std::size_t last_words_size = 0;

void report_fatal_signal(int /*signal*/) {
  [[maybe_unused]] const auto written = write(STDERR_FILENO, last_words.data(), last_words_size);
  _exit(1);
}

}  // namespace

void ignore_write_signals() {
  struct sigaction action = {};
  action.sa_handler = SIG_IGN;
  for (const int signal : {SIGPIPE, SIGXFSZ}) sigaction(signal, &action, nullptr);
}

void handle_fatal_signals(std::string_view file) {
  last_words_size =
      fmt::format("quadrille: {}: stopped by a fatal signal; the file is probably damaged\n",
                  visible(file))
          .copy(last_words.data(), last_words.size());

  // The handler must also run when the stack has overflowed. A sanitizer brings its own spare.
  static std::array<std::byte, std::size_t{64} << 10> spare_stack;
  stack_t stack = {};
  if (sigaltstack(nullptr, &stack) == 0 && (stack.ss_flags & SS_DISABLE) != 0) {
    stack = {.ss_sp = spare_stack.data(), .ss_flags = 0, .ss_size = spare_stack.size()};
    sigaltstack(&stack, nullptr);
  }

  struct sigaction action = {};
  action.sa_handler = report_fatal_signal;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGBUS, SIGSEGV, SIGFPE, SIGILL, SIGABRT}) {
    sigaction(signal, &action, nullptr);
  }
}

}  // namespace quadrille::tools
