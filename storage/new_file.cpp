#include "storage/new_file.hpp"

#include "storage/file.hpp"

#include <quadrille/error.hpp>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <string>
#include <thread>
#include <utility>

namespace quadrille::storage {
namespace {

namespace fs = std::filesystem;

bool name_is_taken(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

[[noreturn]] void throw_name_taken(const fs::path& target) {
  throw Error(ErrorCode::already_exists, target.string() + " already exists");
}

/// A temporary name is this, the process id, a dash and a serial number. One that is made on the
/// way to another shares its prefix, so that one sweep finds both.
std::string temporary_prefix(const fs::path& target) {
  constexpr std::string_view marker = ".quadrille-new-";
  constexpr std::size_t longest_stem = 200;  // Leaves room for the rest within NAME_MAX.
  const std::string name = target.filename();
  const std::size_t marked = name.rfind(marker);
  if (name.starts_with('.') && marked != std::string::npos) {
    return name.substr(0, marked + marker.size());
  }
  return std::string(".").append(name, 0, longest_stem).append(marker);
}

/// Removes what killed processes left while they were making the same target.
void sweep_temporaries(const fs::path& target) {
  const std::string prefix = temporary_prefix(target);
  std::error_code error;
  for (fs::directory_iterator entry(directory_of(target), error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (!name.starts_with(prefix)) continue;
    pid_t maker = 0;
    std::from_chars(name.data() + prefix.size(), name.data() + name.size(), maker);
    if (maker > 0 && kill(maker, 0) != 0 && errno == ESRCH) unlink(entry->path().c_str());
  }
}

/// Makes publishers in one directory take turns. Other programs may lock a directory for as long
/// as they like, so the wait is bounded.
class DirectoryTurn {
 public:
  explicit DirectoryTurn(const File& directory) : descriptor_(directory.descriptor()) {
    constexpr int attempts = 1000;
    for (int attempt = 0; attempt < attempts; ++attempt) {
      taken_ = flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
      if (taken_ || errno != EWOULDBLOCK) break;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }
  DirectoryTurn(const DirectoryTurn&) = delete;
  DirectoryTurn& operator=(const DirectoryTurn&) = delete;
  ~DirectoryTurn() { flock(descriptor_, LOCK_UN); }

  [[nodiscard]] bool taken() const { return taken_; }

 private:
  int descriptor_;
  bool taken_ = false;
};

void rename_without_replacing(const fs::path& from, const fs::path& to) {
  if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return;
  if ((errno == EINVAL || errno == ENOSYS) && link(from.c_str(), to.c_str()) == 0) {
    unlink(from.c_str());
    return;
  }
  if (errno == EEXIST) throw_name_taken(to);
  throw_os_error(errno, "create", to);
}

}  // namespace

NewFile::NewFile(fs::path target) : target_(std::move(target)) {
  static std::atomic<std::uint64_t> serial{0};
  if (name_is_taken(target_)) throw_name_taken(target_);
  if (!target_.has_filename()) throw_os_error(ENOENT, "create", "a file without a name");
  const fs::path directory = directory_of(target_);
  if (faccessat(AT_FDCWD, directory.c_str(), W_OK | X_OK, AT_EACCESS) != 0) {
    throw_os_error(errno, "create", target_);
  }
  sweep_temporaries(target_);
  do {
    temporary_ = directory / (temporary_prefix(target_) + std::to_string(getpid()) + "-" +
                              std::to_string(serial++));
  } while (name_is_taken(temporary_));
}

NewFile::~NewFile() {
  unlink(temporary_.c_str());
  unlink(lock_path_of(temporary_).c_str());
}

void NewFile::publish() {
  File(temporary_, O_RDONLY, target_).sync();
  const File directory(directory_of(target_), O_RDONLY | O_DIRECTORY, directory_of(target_));
  {
    // A deleted database of this name may still be open, and its lock file would mislead ours.
    const DirectoryTurn turn(directory);
    if (turn.taken() && !name_is_taken(target_)) unlink(lock_path_of(target_).c_str());
    rename_without_replacing(temporary_, target_);
  }
  directory.sync();
}

}  // namespace quadrille::storage
