#pragma once

#include <array>
#include <csignal>
#include <exception>

namespace quadrille::tools {

class Interrupted : public std::exception {};

/// While it lives, Ctrl-C, SIGTERM and SIGHUP only ask the load to stop, so that it can tidy up.
/// The same signal again ends the process at once, which the database survives too.
class Interruption {
 public:
  Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption();

  [[nodiscard]] static bool requested();

  /// Throws `Interrupted` if a stop was requested.
  static void check();

  /// Dies of the signal that came, so that a shell's loop or script stops as well.
  [[noreturn]] static void end_process();

 private:
  static constexpr std::array signals = {SIGINT, SIGTERM, SIGHUP};

  std::array<struct sigaction, signals.size()> previous_{};
};

}  // namespace quadrille::tools
