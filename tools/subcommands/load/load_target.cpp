#include "tools/subcommands/load/load_target.hpp"

#include "tools/output/output.hpp"
#include "tools/subcommands/load/interruption.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>

namespace quadrille::tools {

LoadTarget::LoadTarget(const std::filesystem::path& path, std::size_t buffer_bytes) {
  do {
    database_.reset();
    std::error_code unknown;
    created_ = !std::filesystem::exists(path, unknown);
    database_ = Database::open(path, {.mode = Mode::create, .buffer_bytes = buffer_bytes});
    real_path_ = std::filesystem::weakly_canonical(path);
    turn_.emplace(path);
  } while (!turn_->file_exists());
}

LoadTarget::~LoadTarget() {
  try {
    if (!created_ || !database_->read().index_names().empty()) return;
    // The lock file goes first: once the database has gone, that name may be a new one's.
    std::filesystem::remove(real_path_.string() + "-lock");
    std::filesystem::remove(real_path_);
  } catch (const std::exception& error) {
    note(fmt::format("quadrille: cannot remove the unfinished database: {}", error.what()));
  }
}

LoadTarget::Turn::Turn(const std::filesystem::path& path)
    : descriptor_(open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0 && errno != ENOENT)
    throw std::system_error(errno, std::generic_category(), path);
  for (bool first = true; flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
       first = false) {
    if (first) note(fmt::format("Waiting for another load into {} to end.", path.string()));
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    if (Interruption::requested()) Interruption::end_process();  // The file is the other load's.
  }
}

LoadTarget::Turn::~Turn() {
  if (descriptor_ >= 0) close(descriptor_);
}

bool LoadTarget::Turn::file_exists() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 && status.st_nlink > 0;
}

}  // namespace quadrille::tools
