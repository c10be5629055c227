#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

namespace quadrille::storage::lmdb {

/// LMDB's write lock belongs to the thread that took it: if another ends the transaction, or that
/// thread exits first, every later writer hangs or fails. So a writer begins and ends its
/// transactions on this thread, which lives exactly as long as it does.
class LockThread {
 public:
  explicit LockThread(const std::string& name);
  LockThread(const LockThread&) = delete;
  LockThread& operator=(const LockThread&) = delete;
  ~LockThread();

  /// Waits for `call` and returns its result, running `meanwhile` every so often. Neither may
  /// throw.
  int run(const std::function<int()>& call, const std::function<void()>& meanwhile = {});

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<int()>* call_ = nullptr;
  int result_ = 0;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace quadrille::storage::lmdb
