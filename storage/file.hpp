#pragma once

#include "storage/page.hpp"

#include <sys/stat.h>

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace quadrille::storage {

/// Throws "cannot `action` `name`: cause", with the `ErrorCode` that suits the `errno` value.
[[noreturn]] void throw_os_error(int error, std::string_view action, const std::string& name);

/// "." for a bare file name.
std::filesystem::path directory_of(const std::filesystem::path& path);

/// Where LMDB keeps the readers and the write lock of the database at `path`.
std::filesystem::path lock_path_of(const std::filesystem::path& path);

/// A descriptor that does not survive exec, and whose failures are `Error`s that name it.
class File {
 public:
  File() = default;

  /// `flags` as for open(2). Errors speak of `name`.
  File(const std::filesystem::path& path, int flags, std::string name);
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  /// A file that vanishes when it is closed.
  static File nameless(const std::filesystem::path& directory);

  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] struct stat status() const;
  [[nodiscard]] std::uint64_t size() const;

  /// False if the file ends too soon.
  [[nodiscard]] bool read_at(std::uint64_t offset, std::span<std::byte> bytes) const;
  void write_at(std::uint64_t offset, Bytes bytes) const;

  /// Claims disk space for the first `bytes`, so that writing through a map cannot raise SIGBUS.
  void reserve(std::uint64_t bytes) const;
  void sync() const;
  void close() noexcept;

 private:
  int descriptor_ = -1;
  std::string name_;
};

}  // namespace quadrille::storage
