#include "tools/subcommands/load/progress_bar.hpp"

#include "tools/output/text.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace quadrille::tools {
namespace {

constexpr std::chrono::milliseconds redraw_interval(100);
constexpr const char* erase_to_line_end = "\x1B[K";

std::string format_rate(double rate) {
  if (rate >= 1e6) return fmt::format("{:.1f}M/s", rate / 1e6);
  return rate >= 1e3 ? fmt::format("{:.0f}k/s", rate / 1e3) : fmt::format("{:.0f}/s", rate);
}

std::string format_time_left(double seconds) {
  const auto whole = static_cast<std::uint64_t>(std::min(std::ceil(seconds), 99 * 3600.0));
  if (whole < 3600) return fmt::format("{}:{:02} left", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02} left", whole / 3600, whole / 60 % 60, whole % 60);
}

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

bool can_redraw_lines() {
  const char* const terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

/// A job in the background must not write over what the user is typing.
bool is_in_foreground() {
  const pid_t owner = tcgetpgrp(STDERR_FILENO);
  return owner < 0 || owner == getpgrp();
}

}  // namespace

std::string progress_line(const Progress& progress, std::size_t columns) {
  constexpr std::size_t beside_bar = 60;
  constexpr std::size_t narrowest_bar = 8;
  constexpr std::size_t widest_bar = 40;

  std::string line = fmt::format("{:9}", progress.phase);
  const double share = std::clamp(progress.share.value_or(0), 0.0, 1.0);
  if (progress.share) {
    if (columns >= beside_bar + narrowest_bar) {
      const std::size_t width = std::min(columns - beside_bar, widest_bar);
      const auto filled = static_cast<std::size_t>(share * static_cast<double>(width));
      line += fmt::format("[{}{}]", std::string(filled, '#'), std::string(width - filled, '-'));
    }
    line += fmt::format("{:4.0f}%  ", std::floor(100 * share));
  }
  if (columns >= beside_bar || !progress.share)
    line += counted(progress.records, progress.unit) + "  ";
  if (progress.seconds > 0) {
    line += format_rate(static_cast<double>(progress.records) / progress.seconds);
    if (share > 0) line += "  " + format_time_left(progress.seconds * (1 - share) / share);
  }
  return line.substr(0, columns);
}

ProgressBar::ProgressBar() : enabled_(can_redraw_lines()) {}

void ProgressBar::begin(std::string_view phase, std::string_view unit) {
  unit_ = unit;
  phase_ = phase;
  phase_start_ = Clock::now();
}

void ProgressBar::update(std::optional<double> share, std::uint64_t records) {
  if (!enabled_) return;
  const Clock::time_point now = Clock::now();
  if (now - last_drawn_ < redraw_interval || !is_in_foreground()) return;
  last_drawn_ = now;
  drawn_ = true;
  const Progress progress{phase_, share, records,
                          std::chrono::duration<double>(now - phase_start_).count(), unit_};
  // Writing in the last column would make some terminals wrap.
  const std::string line =
      '\r' + progress_line(progress, terminal_columns() - 1) + erase_to_line_end;
  std::fputs(line.c_str(), stderr);
}

void ProgressBar::erase() {
  if (drawn_) std::fprintf(stderr, "\r%s", erase_to_line_end);
  drawn_ = false;
}

}  // namespace quadrille::tools
