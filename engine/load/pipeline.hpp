#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <vector>

namespace quadrille::detail {

/// Workers compute, and hand their results to the one thread that may write to the store.
class Pipeline {
 public:
  using Task = std::function<void()>;

  /// Workers wait while the results in hand exceed `queue_bytes`.
  Pipeline(unsigned threads, std::size_t queue_bytes)
      : threads_(threads), queue_bytes_(queue_bytes) {}

  /// For a worker, latest first. Any thread may call this and the next.
  void submit(Task task);

  /// For the writer, in order.
  void deliver(std::size_t bytes, Task result);

  /// Runs until nothing is left, with the caller as the writer, who also calls `tick` several times
  /// a second. The first exception on any thread stops the rest, and is rethrown.
  void run(const Task& tick);

  /// As `run`, but the caller is the only worker too, and applies each result as it is delivered.
  void run_alone();

 private:
  struct Result {
    std::size_t bytes;
    Task apply;
  };

  void work();
  void write(const Task& tick);
  void stop(std::exception_ptr failure);

  unsigned threads_;
  std::size_t queue_bytes_;
  bool alone_ = false;

  std::mutex mutex_;
  std::condition_variable for_workers_;
  std::condition_variable for_writer_;
  std::vector<Task> tasks_;
  std::deque<Result> results_;
  std::size_t unfinished_ = 0;  ///< Tasks waiting or running.
  std::size_t queued_bytes_ = 0;
  bool stopped_ = false;
  std::exception_ptr failure_;
};

}  // namespace quadrille::detail
