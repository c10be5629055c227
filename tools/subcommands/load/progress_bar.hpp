#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// How far one phase of a load has come.
struct Progress {
  std::string_view phase;
  std::optional<double> share;  ///< From 0 to 1. Nothing when the input is a pipe.
  std::uint64_t records = 0;
  double seconds = 0;
  std::string_view unit = "record";
};

/// A line of at most `columns` characters, with the rate and the time left.
std::string progress_line(const Progress& progress, std::size_t columns);

/// A line on standard error that is redrawn in place, if that is a terminal, and erased at the end.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// Both must outlive the bar.
  void begin(std::string_view phase, std::string_view unit = "record");

  /// Cheap enough to call often: it draws ten times a second at most.
  void update(std::optional<double> share, std::uint64_t records);

  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_;
  bool drawn_ = false;
  std::string_view phase_;
  std::string_view unit_;
  Clock::time_point phase_start_;
  Clock::time_point last_drawn_ = Clock::now();
};

}  // namespace quadrille::tools
