// One `Environment` for each file in a process.
#include "storage/lmdb/environment.hpp"
#include "storage/lmdb/preflight.hpp"
#include "storage/process.hpp"

#include <quadrille/error.hpp>

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <list>
#include <mutex>

namespace quadrille::storage::lmdb {
namespace {

struct FileIdentity {
  dev_t device = 0;
  ino_t inode = 0;

  static FileIdentity of(const struct stat& status) { return {status.st_dev, status.st_ino}; }
  static FileIdentity of(const std::filesystem::path& path) {
    struct stat status {};
    return stat(path.c_str(), &status) == 0 ? of(status) : FileIdentity{};
  }
  friend bool operator==(const FileIdentity&, const FileIdentity&) = default;
};

struct SharedFile {
  FileIdentity data;
  FileIdentity lock;
  std::unique_ptr<Environment> environment;
  std::size_t users = 0;
};

/// Environments open and close under its mutex, so that two for one file never overlap.
struct OpenFiles {
  std::mutex mutex;
  std::list<SharedFile> files;

  /// Never closed: that would free the parent's reader slots, and drop the child's own locks.
  std::list<SharedFile> inherited;

  [[nodiscard]] bool uses_lock_file(FileIdentity lock) const {
    return std::ranges::find(files, lock, &SharedFile::lock) != files.end();
  }
};

/// Never destroyed, since a static `Database` may outlive any other static.
OpenFiles& open_files() {
  static OpenFiles* const instance = [] {
    auto* created = new OpenFiles;
    pthread_atfork([] { open_files().mutex.lock(); }, [] { open_files().mutex.unlock(); },
                   [] {
                     OpenFiles& all = open_files();
                     for (SharedFile& file : all.files) {
                       if (WriterQueue* writers = file.environment->writers()) writers->disown();
                     }
                     all.inherited.splice(all.inherited.end(), all.files);
                     all.mutex.unlock();
                   });
    return created;
  }();
  return *instance;
}

/// Refuses a foreign or newer file before it gains a lock file. While there is none, there is no
/// writer either, so reading without one is safe.
void probe_without_lock(const std::filesystem::path& path, const std::string& name) {
  const auto has_lock_file = [&] { return FileIdentity::of(lock_path_of(path)) != FileIdentity{}; };
  if (has_lock_file()) return;
  try {
    const Environment probe(path, name, Environment::Access::unlocked);
  } catch (const Error&) {
    if (!has_lock_file()) throw;
  }
}

SharedFile open_shared(const File& file, bool must_write) {
  const std::string& name = file.name();
  std::error_code error;
  // A symbolic link would otherwise get a lock file of its own.
  const std::filesystem::path path = std::filesystem::canonical(name, error);
  if (error) throw_os_error(error.value(), "open", name);
  if (open_files().uses_lock_file(FileIdentity::of(lock_path_of(path)))) {
    throw Error(ErrorCode::io, "cannot open " + name +
                                   ": it has replaced a database that this process still has open");
  }
  preflight(file);
  probe_without_lock(path, name);
  const bool writable = must_write || faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) == 0;
  auto environment = std::make_unique<Environment>(
      path, name, writable ? Environment::Access::write : Environment::Access::read);
  return {FileIdentity::of(file.status()), FileIdentity::of(lock_path_of(path)),
          std::move(environment)};
}

}  // namespace

std::shared_ptr<Environment> Environment::share(const File& file, bool must_write) {
  OpenFiles& all = open_files();
  std::unique_lock lock(all.mutex);
  auto shared = std::ranges::find(all.files, FileIdentity::of(file.status()), &SharedFile::data);
  if (shared == all.files.end()) {
    shared = all.files.insert(shared, open_shared(file, must_write));
  } else if (must_write && shared->environment->writers() == nullptr) {
    throw Error(ErrorCode::read_only,
                "cannot write " + file.name() +
                    ": this process still has it open from when it was not writable");
  }
  ++shared->users;
  lock.unlock();
  return {shared->environment.get(), [&all, shared, epoch = process_epoch()](Environment*) {
            if (epoch != process_epoch()) return;
            const std::lock_guard closing(all.mutex);
            if (--shared->users == 0) all.files.erase(shared);
          }};
}

bool Environment::is_open_lock_file(const struct stat& status) {
  OpenFiles& all = open_files();
  const std::lock_guard lock(all.mutex);
  return all.uses_lock_file(FileIdentity::of(status));
}

}  // namespace quadrille::storage::lmdb
