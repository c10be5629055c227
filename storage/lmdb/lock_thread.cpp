#include "storage/lmdb/lock_thread.hpp"

#include <quadrille/error.hpp>

#include <chrono>
#include <csignal>
#include <system_error>

namespace quadrille::storage::lmdb {

LockThread::LockThread(const std::string& name) {
  try {
    thread_ = std::thread([this] { serve(); });
  } catch (const std::system_error&) {
    throw Error(ErrorCode::no_space,
                "cannot write " + name + ": the limit on threads or address space is reached");
  }
}

LockThread::~LockThread() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  thread_.join();
}

int LockThread::run(const std::function<int()>& call, const std::function<void()>& meanwhile) {
  std::unique_lock lock(mutex_);
  call_ = &call;
  lock.unlock();
  changed_.notify_one();
  lock.lock();
  const auto done = [this] { return call_ == nullptr; };
  while (meanwhile && !changed_.wait_for(lock, std::chrono::milliseconds(1), done)) {
    lock.unlock();
    meanwhile();
    lock.lock();
  }
  changed_.wait(lock, done);
  return result_;
}

void LockThread::serve() {
  // The application's signals are for its own threads. Blocking SIGXFSZ too makes a commit beyond
  // the file-size limit an error. Faults stay deliverable, for whoever reports them as damage.
  sigset_t blocked;
  sigfillset(&blocked);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_SETMASK, &blocked, nullptr);

  for (;;) {
    {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [this] { return call_ != nullptr || stopping_; });
      if (stopping_) return;
      lock.unlock();
      const int result = (*call_)();
      lock.lock();
      result_ = result;
      call_ = nullptr;
    }
    changed_.notify_one();
  }
}

}  // namespace quadrille::storage::lmdb
