// A sealed file:
//
//   0        48         88
//   | header | contents | pages | blocks | page directory | block directory |
//
// Raw pages start at multiples of 4,096, so that each lies within one page of the system. Every
// directory entry has a check of its own, so opening need not read the directories.
#pragma once

#include "storage/block.hpp"
#include "storage/bytes.hpp"
#include "storage/checksum.hpp"
#include "storage/header.hpp"

#include <cstddef>
#include <cstdint>

namespace quadrille::storage::sealed {

inline constexpr std::size_t raw_page_alignment = 4096;

struct Contents {
  static constexpr std::uint64_t zstd_pages = 1;

  std::uint64_t flags;
  std::uint64_t file_bytes;
  std::uint64_t directories;  ///< Their offset. The page directory has `page_limit` entries.
  std::uint64_t block_count;
  std::uint64_t check;
};

/// Entry n is for page n. A page that is not stored has the size 0.
struct PageEntry {
  std::uint64_t offset;
  std::uint32_t size;
  std::uint32_t check;
};

/// In key order.
struct BlockEntry {
  std::uint64_t first_id;
  std::uint64_t offset;
  IndexNumber index;
  std::uint32_t size;
  std::uint64_t check;

  [[nodiscard]] BlockKey key() const { return {index, first_id}; }
};

inline constexpr std::size_t prologue_size = header_size + sizeof(Contents);

/// What an entry's last field must hold: the checksum of the others, seeded with its position.
template <class Entry>
auto check_of(const Entry& entry, std::uint64_t position) {
  return static_cast<decltype(entry.check)>(
      checksum(bytes_of(entry).first(offsetof(Entry, check)), position));
}

}  // namespace quadrille::storage::sealed
