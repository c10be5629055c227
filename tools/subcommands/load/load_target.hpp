#pragma once

#include <quadrille/database.hpp>

#include <cstddef>
#include <filesystem>
#include <optional>

namespace quadrille::tools {

/// The database of a load, created if need be, and removed again if it was and nothing came of it.
///
/// Loads into one file take turns. Each reads the greatest id and the names of the attributes
/// long before it writes, and none may remove a file that another has begun to use.
class LoadTarget {
 public:
  LoadTarget(const std::filesystem::path& path, std::size_t buffer_bytes);
  LoadTarget(const LoadTarget&) = delete;
  LoadTarget& operator=(const LoadTarget&) = delete;
  ~LoadTarget();

  Database& database() { return *database_; }

 private:
  /// An advisory lock of the kind that the library itself does not use, so readers never notice.
  class Turn {
   public:
    /// Waits for it.
    explicit Turn(const std::filesystem::path& path);
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn();

    /// False if the load before has removed the file.
    [[nodiscard]] bool file_exists() const;

   private:
    int descriptor_;
  };

  std::filesystem::path real_path_;
  bool created_ = false;
  std::optional<Turn> turn_;
  std::optional<Database> database_;
};

}  // namespace quadrille::tools
