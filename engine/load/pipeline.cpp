#include "engine/load/pipeline.hpp"

#include <quadrille/error.hpp>

#include <chrono>
#include <system_error>
#include <thread>
#include <utility>

namespace quadrille::detail {

void Pipeline::submit(Task task) {
  const std::lock_guard lock(mutex_);
  tasks_.push_back(std::move(task));
  ++unfinished_;
  for_workers_.notify_all();
}

void Pipeline::deliver(std::size_t bytes, Task result) {
  if (alone_) return result();
  std::unique_lock lock(mutex_);
  for_workers_.wait(lock, [&] { return stopped_ || queued_bytes_ <= queue_bytes_; });
  if (stopped_) throw Error(ErrorCode::cancelled, "the load has stopped");
  results_.push_back({bytes, std::move(result)});
  queued_bytes_ += bytes;
  for_writer_.notify_one();
}

void Pipeline::run(const Task& tick) {
  stopped_ = false;
  {
    std::vector<std::jthread> workers;
    try {
      try {
        while (workers.size() < threads_) workers.emplace_back([this] { work(); });
      } catch (const std::system_error& error) {
        if (workers.empty())
          throw Error(ErrorCode::no_space, std::string("cannot start a thread: ") + error.what());
      }
      write(tick);
      stop(nullptr);
    } catch (...) {
      stop(std::current_exception());
    }
  }
  if (failure_) std::rethrow_exception(failure_);
}

void Pipeline::run_alone() {
  alone_ = true;
  for (; !tasks_.empty(); --unfinished_) {
    const Task task = std::move(tasks_.back());
    tasks_.pop_back();
    task();
  }
  alone_ = false;
}

void Pipeline::work() {
  try {
    std::unique_lock lock(mutex_);
    while (true) {
      for_workers_.wait(lock, [&] { return stopped_ || !tasks_.empty(); });
      if (stopped_) return;
      {
        const Task task = std::move(tasks_.back());
        tasks_.pop_back();
        lock.unlock();
        task();
      }
      lock.lock();
      if (--unfinished_ == 0) for_writer_.notify_one();
    }
  } catch (...) {
    stop(std::current_exception());
  }
}

void Pipeline::write(const Task& tick) {
  while (true) {
    tick();
    std::unique_lock lock(mutex_);
    for_writer_.wait_for(lock, std::chrono::milliseconds(100),
                         [&] { return stopped_ || !results_.empty() || unfinished_ == 0; });
    if (stopped_ || (results_.empty() && unfinished_ == 0)) return;
    if (results_.empty()) continue;
    const Result result = std::move(results_.front());
    results_.pop_front();
    queued_bytes_ -= result.bytes;
    for_workers_.notify_all();
    lock.unlock();
    result.apply();
  }
}

void Pipeline::stop(std::exception_ptr failure) {
  const std::lock_guard lock(mutex_);
  if (!std::exchange(stopped_, true)) failure_ = std::move(failure);
  for_workers_.notify_all();
  for_writer_.notify_one();
}

}  // namespace quadrille::detail
