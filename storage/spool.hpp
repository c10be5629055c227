#pragma once

#include "storage/page.hpp"

#include <cstddef>
#include <cstring>
#include <filesystem>
#include <memory>
#include <span>

namespace quadrille::storage {

/// A bulk load's working array: anonymous memory while it is within its budget, and a mapped,
/// nameless scratch file beyond that. Work on it in sequential passes and either will do.
class Spool {
 public:
  Spool(std::filesystem::path scratch_directory, std::size_t budget);
  Spool(Spool&& other) noexcept;
  Spool& operator=(Spool&& other) noexcept;
  ~Spool();

  /// Appends `bytes` unspecified bytes, to be filled in before the next call.
  std::byte* extend(std::size_t bytes) {
    if (bytes > static_cast<std::size_t>(window_end_ - window_)) [[unlikely]]
      make_room(bytes);
    size_ += bytes;
    std::byte* start = window_;
    window_ += bytes;
    return start;
  }
  void append(Bytes bytes) {
    if (!bytes.empty()) std::memcpy(extend(bytes.size()), bytes.data(), bytes.size());
  }

  /// Takes back the last `extend`.
  void retract(std::size_t bytes) {
    size_ -= bytes;
    window_ -= bytes;
  }

  /// All of the bytes, until the next call. Only for a spool that has not spilled.
  [[nodiscard]] std::span<std::byte> peek() const;

  /// Ends the appending, and returns all of the bytes, page-aligned and writable.
  std::span<std::byte> map();

  /// Instead of appending: `bytes` unspecified bytes, as `map` would return them.
  std::span<std::byte> allocate(std::size_t bytes);

  /// Gives back the resident memory of a mapped scratch file; its contents stay. Any thread may
  /// call this while others work on the bytes. Does nothing to anonymous memory.
  void release_resident() const noexcept;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool spilled() const;

 private:
  void make_room(std::size_t bytes);

  struct Backing;
  std::unique_ptr<Backing> backing_;
  std::byte* window_ = nullptr;
  std::byte* window_end_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace quadrille::storage
