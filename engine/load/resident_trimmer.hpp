#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace quadrille::detail {

/// Calls `release` every few milliseconds while it lives. Passes over a mapped scratch file can
/// then be written as if over memory, and still keep little of it resident.
class ResidentTrimmer {
 public:
  explicit ResidentTrimmer(std::function<void()> release)
      : thread_([release = std::move(release)](const std::stop_token& stop) {
          std::mutex mutex;
          std::condition_variable_any never;
          std::unique_lock lock(mutex);
          while (!never.wait_for(lock, stop, std::chrono::milliseconds(25),
                                 [&] { return stop.stop_requested(); })) {
            release();
          }
        }) {}

 private:
  std::jthread thread_;
};

}  // namespace quadrille::detail
