#include "tools/subcommands/load/interruption.hpp"

#include <atomic>
#include <cstdlib>

namespace quadrille::tools {
namespace {

std::atomic<int> pending_signal = 0;

void request_stop(int signal) { pending_signal = signal; }

}  // namespace

Interruption::Interruption() {
  struct sigaction action = {};
  action.sa_handler = request_stop;
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  for (std::size_t at = 0; at < signals.size(); ++at) {
    sigaction(signals.at(at), nullptr, &previous_.at(at));
    // What nohup or a shell has chosen to ignore stays ignored.
    if (previous_.at(at).sa_handler != SIG_IGN) sigaction(signals.at(at), &action, nullptr);
  }
}

Interruption::~Interruption() {
  for (std::size_t at = 0; at < signals.size(); ++at)
    sigaction(signals.at(at), &previous_.at(at), nullptr);
}

bool Interruption::requested() { return pending_signal != 0; }

void Interruption::check() {
  if (requested()) throw Interrupted();
}

void Interruption::end_process() {
  std::raise(pending_signal);  // Its handler was reset when it came.
  std::_Exit(EXIT_FAILURE);
}

}  // namespace quadrille::tools
