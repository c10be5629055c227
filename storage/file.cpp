#include "storage/file.hpp"

#include <quadrille/error.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

namespace quadrille::storage {
namespace {

ErrorCode code_of_errno(int error) {
  switch (error) {
    case ENOENT:
      return ErrorCode::not_found;
    case EEXIST:
      return ErrorCode::already_exists;
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
    case ENOMEM:
      return ErrorCode::no_space;
    default:
      return ErrorCode::io;
  }
}

}  // namespace

void throw_os_error(int error, std::string_view action, const std::string& name) {
  const std::string cause =
      error == EFBIG ? "the file-size limit is reached" : std::generic_category().message(error);
  throw Error(code_of_errno(error), "cannot " + std::string(action) + " " + name + ": " + cause);
}

std::filesystem::path directory_of(const std::filesystem::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

std::filesystem::path lock_path_of(const std::filesystem::path& path) {
  return path.native() + "-lock";
}

File::File(const std::filesystem::path& path, int flags, std::string name)
    : descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)), name_(std::move(name)) {
  if (!is_open()) throw_os_error(errno, (flags & O_CREAT) != 0 ? "create" : "open", name_);
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() { close(); }

File File::nameless(const std::filesystem::path& directory) {
  File file;
  file.name_ = "a scratch file in " + directory.string();
  file.descriptor_ = ::open(directory.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (!file.is_open()) {  // Not every file system has O_TMPFILE.
    std::string pattern = directory / ".quadrille-scratch-XXXXXX";
    file.descriptor_ = mkostemp(pattern.data(), O_CLOEXEC);
    if (!file.is_open()) throw_os_error(errno, "create", file.name_);
    unlink(pattern.c_str());
  }
  return file;
}

struct stat File::status() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) throw_os_error(errno, "examine", name_);
  return status;
}

std::uint64_t File::size() const { return static_cast<std::uint64_t>(status().st_size); }

bool File::read_at(std::uint64_t offset, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t done = pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done == 0) return false;
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) throw_os_error(errno, "read", name_);
    bytes = bytes.subspan(done);
    offset += done;
  }
  return true;
}

void File::write_at(std::uint64_t offset, Bytes bytes) const {
  while (!bytes.empty()) {
    const ssize_t done =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) throw_os_error(errno, "write", name_);
    bytes = bytes.subspan(done);
    offset += done;
  }
}

void File::reserve(std::uint64_t bytes) const {
  int error = EINTR;
  while (error == EINTR) error = posix_fallocate(descriptor_, 0, static_cast<off_t>(bytes));
  if (error != 0) throw_os_error(error, "write", name_);
}

void File::sync() const {
  // EINVAL: this kind of file, such as a directory on some file systems, has nothing to sync.
  if (fsync(descriptor_) != 0 && errno != EINVAL) throw_os_error(errno, "sync", name_);
}

void File::close() noexcept {
  if (is_open()) ::close(std::exchange(descriptor_, -1));
}

}  // namespace quadrille::storage
