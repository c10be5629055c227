#pragma once

#include "storage/file.hpp"

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <string>

namespace quadrille::storage::lmdb {

/// Admits one writer to a file at a time, among all threads and processes. LMDB's own lock cannot:
/// a staged load gives that up at each checkpoint.
class WriterQueue {
 public:
  /// A writer's turn. Any thread may end it.
  class Turn {
   public:
    Turn(WriterQueue& queue, const std::string& name);
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn();

   private:
    void admit_next_thread() noexcept;

    WriterQueue& queue_;
    std::uint64_t epoch_;
  };

  /// `file` is a description of the data file that nothing else uses, open for writing.
  explicit WriterQueue(File file) : file_(std::move(file)) {}

  /// For a forked child, whose copy of the description would keep a killed parent's lock alive.
  void disown() noexcept { file_.close(); }

 private:
  File file_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::uint64_t tickets_ = 0;
  std::uint64_t serving_ = 0;
  std::uint64_t writing_thread_ = 0;
};

}  // namespace quadrille::storage::lmdb
