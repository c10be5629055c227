#include "tools/input/file_stream.hpp"

#include "tools/input/input_error.hpp"
#include "tools/input/limits.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace quadrille::tools {
namespace {

[[noreturn]] void fail_to_read(const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  throw InputError(input_name(path), "cannot read: " + cause);
}

/// Reads rather than maps: that serves pipes too, and survives a file that shrinks meanwhile.
class FileSource : public ByteSource {
 public:
  FileSource(std::string path, ReadObserver observer)
      : path_(std::move(path)),
        observer_(std::move(observer)),
        descriptor_(path_ == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                 : open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail_to_read(path_);
  }
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override { close(descriptor_); }

  bool append_to(std::string& bytes) override {
    constexpr int patience_milliseconds = 100;
    if (observer_) observer_(position_);
    pollfd readable{.fd = descriptor_, .events = POLLIN, .revents = 0};
    const int ready = poll(&readable, 1, patience_milliseconds);
    if (ready == 0 || (ready < 0 && errno == EINTR)) return true;

    const std::size_t before = bytes.size();
    bytes.resize(before + read_bytes);
    const ssize_t count = read(descriptor_, &bytes[before], read_bytes);
    if (count < 0 && errno != EINTR && errno != EAGAIN) fail_to_read(path_);
    bytes.resize(before + std::max<ssize_t>(count, 0));
    position_ += bytes.size() - before;
    return count != 0;
  }

 private:
  static constexpr std::size_t read_bytes = chunk_bytes / 4;  // What a pipe holds.

  std::string path_;
  ReadObserver observer_;
  int descriptor_;
  std::uint64_t position_ = 0;
};

}  // namespace

std::string input_name(const std::string& path) { return path == "-" ? "standard input" : path; }

Stream open_file(const std::string& path, ReadObserver observer) {
  return {input_name(path), std::make_unique<FileSource>(path, std::move(observer))};
}

std::optional<std::uint64_t> input_size(const std::string& path) {
  struct stat status {};
  if ((path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status)) != 0) {
    fail_to_read(path);
  }
  if (!S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

}  // namespace quadrille::tools
