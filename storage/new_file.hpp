#pragma once

#include <filesystem>

namespace quadrille::storage {

/// A file that appears whole or not at all: it is written under a temporary name beside its
/// target. Unless published, it is removed, together with any lock file it has gained.
class NewFile {
 public:
  /// Throws `ErrorCode::already_exists` if `target` does. Nothing exists at `path()` yet.
  explicit NewFile(std::filesystem::path target);
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile();

  [[nodiscard]] const std::filesystem::path& path() const { return temporary_; }

  /// Syncs the file, which must be closed, and names it `target` unless that has appeared since.
  void publish();

 private:
  std::filesystem::path target_;
  std::filesystem::path temporary_;
};

}  // namespace quadrille::storage
