#include "storage/spool.hpp"

#include "storage/file.hpp"
#include "storage/memory.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace quadrille::storage {

/// `memory` holds the bytes from `written` on: all of them until the spool spills, and after that
/// only those on their way to `file`.
struct Spool::Backing {
  static constexpr std::size_t least_bytes = std::size_t{64} << 10;
  static constexpr std::size_t buffer_bytes = std::size_t{256} << 10;

  Backing(std::filesystem::path scratch_directory, std::size_t memory_budget)
      : directory(scratch_directory.empty() ? "." : std::move(scratch_directory)),
        budget(memory_budget) {}

  void write_up_to(std::size_t size) {
    file.write_at(written, {memory.data(), size - written});
    written = size;
  }

  std::filesystem::path directory;
  std::size_t budget;
  AnonymousMemory memory{AnonymousMemory::Use::dense};
  File file;
  std::size_t written = 0;
  std::optional<MappedFile> mapped;
};

Spool::Spool(std::filesystem::path scratch_directory, std::size_t budget)
    : backing_(std::make_unique<Backing>(std::move(scratch_directory), budget)) {}

Spool::Spool(Spool&& other) noexcept { *this = std::move(other); }

Spool& Spool::operator=(Spool&& other) noexcept {
  backing_ = std::move(other.backing_);
  window_ = std::exchange(other.window_, nullptr);
  window_end_ = std::exchange(other.window_end_, nullptr);
  size_ = std::exchange(other.size_, 0);
  return *this;
}

Spool::~Spool() = default;

void Spool::make_room(std::size_t bytes) {
  Backing& backing = *backing_;
  AnonymousMemory& memory = backing.memory;
  window_ = window_end_ = nullptr;
  if (!spilled() && size_ + bytes <= backing.budget) {
    const std::size_t doubled = std::max(2 * memory.size(), Backing::least_bytes);
    memory.grow_to(std::clamp(doubled, size_ + bytes, backing.budget));
  } else {
    if (!spilled()) backing.file = File::nameless(backing.directory);
    backing.write_up_to(size_);
    if (memory.size() > Backing::buffer_bytes) memory.release();
    memory.grow_to(std::max(bytes, Backing::buffer_bytes));
  }
  window_ = memory.data() + (size_ - backing.written);
  window_end_ = memory.data() + memory.size();
}

std::span<std::byte> Spool::peek() const { return {backing_->memory.data(), size_}; }

std::span<std::byte> Spool::map() {
  Backing& backing = *backing_;
  window_ = window_end_ = nullptr;
  if (!spilled()) return {backing.memory.data(), size_};
  if (!backing.mapped) {
    backing.write_up_to(size_);
    backing.memory.release();
    backing.mapped.emplace(backing.file, size_, MappedFile::Access::read_write);
  }
  return backing.mapped->bytes();
}

std::span<std::byte> Spool::allocate(std::size_t bytes) {
  Backing& backing = *backing_;
  if (bytes <= backing.budget) {
    backing.memory.grow_to(bytes);
  } else {
    backing.file = File::nameless(backing.directory);
    backing.file.reserve(bytes);
    backing.written = bytes;
  }
  size_ = bytes;
  return map();
}

void Spool::release_resident() const noexcept {
  if (backing_ && backing_->mapped) backing_->mapped->release_resident();
}

bool Spool::spilled() const { return backing_ && backing_->file.is_open(); }

}  // namespace quadrille::storage
