// The two kinds of mapping that storage makes for itself.
#pragma once

#include "storage/file.hpp"

#include <cstddef>
#include <memory>
#include <span>

namespace boost::interprocess {
class mapped_region;
}  // namespace boost::interprocess

namespace quadrille::storage {

/// Zeros that cost nothing until they are touched.
class AnonymousMemory {
 public:
  /// Dense memory is worth huge pages. In sparse memory they would make a first touch slow.
  enum class Use { sparse, dense };

  explicit AnonymousMemory(Use use) : use_(use) {}
  AnonymousMemory(const AnonymousMemory&) = delete;
  AnonymousMemory& operator=(const AnonymousMemory&) = delete;
  ~AnonymousMemory() { release(); }

  /// Keeps the contents without copying them, but perhaps not their address.
  void grow_to(std::size_t bytes);
  void release() noexcept;

  [[nodiscard]] std::byte* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  Use use_;
  std::byte* data_ = nullptr;
  std::size_t size_ = 0;
};

/// The start of a file, mapped.
class MappedFile {
 public:
  enum class Access { read, read_write };

  /// The file must have `bytes` bytes. It may be closed afterwards.
  MappedFile(const File& file, std::size_t bytes, Access access);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  [[nodiscard]] std::span<std::byte> bytes() const { return bytes_; }

  /// Gives back the resident memory. The contents stay.
  void release_resident() const noexcept;

 private:
  std::unique_ptr<boost::interprocess::mapped_region> region_;
  std::span<std::byte> bytes_;
};

/// Of all the files that this process has mapped. 0 if the system does not say.
std::size_t resident_file_bytes();

}  // namespace quadrille::storage
