#include "storage/lmdb/writer_queue.hpp"

#include "storage/process.hpp"

#include <quadrille/error.hpp>

#include <fcntl.h>

#include <cerrno>

namespace quadrille::storage::lmdb {
namespace {

// The writer locks one byte. The next in line waits for it holding another, so that a process that
// writes in a loop cannot overtake for ever.
constexpr off_t writer_byte = 0;
constexpr off_t next_in_line_byte = 1;

/// The lock belongs to the open file description, so closing another descriptor does not drop it.
/// Returns an `errno` value.
int set_byte_lock(const File& file, off_t byte, short type) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  lock.l_start = byte;
  lock.l_len = 1;
  while (fcntl(file.descriptor(), F_OFD_SETLKW, &lock) != 0) {
    if (errno != EINTR) return errno;
  }
  return 0;
}

}  // namespace

WriterQueue::Turn::Turn(WriterQueue& queue, const std::string& name)
    : queue_(queue), epoch_(process_epoch()) {
  {
    std::unique_lock lock(queue_.mutex_);
    if (queue_.writing_thread_ == thread_serial()) {
      throw Error(ErrorCode::misuse, "this thread already has a write transaction on " + name +
                                         ": commit it or roll it back first");
    }
    const std::uint64_t ticket = queue_.tickets_++;
    queue_.changed_.wait(lock, [&] { return queue_.serving_ == ticket; });
    queue_.writing_thread_ = thread_serial();
  }
  int error = set_byte_lock(queue_.file_, next_in_line_byte, F_WRLCK);
  if (error == 0) {
    error = set_byte_lock(queue_.file_, writer_byte, F_WRLCK);
    set_byte_lock(queue_.file_, next_in_line_byte, F_UNLCK);
  }
  if (error != 0) {
    admit_next_thread();
    throw_os_error(error, "lock", name);
  }
}

WriterQueue::Turn::~Turn() {
  if (epoch_ != process_epoch()) return;
  set_byte_lock(queue_.file_, writer_byte, F_UNLCK);
  admit_next_thread();
}

void WriterQueue::Turn::admit_next_thread() noexcept {
  const std::lock_guard lock(queue_.mutex_);
  queue_.writing_thread_ = 0;
  ++queue_.serving_;
  queue_.changed_.notify_all();
}

}  // namespace quadrille::storage::lmdb
