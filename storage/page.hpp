// A page, as every layer sees it:
//
//   0                                     4064      4068    4070   4071   4072       4080
//   | body: its owner's business          | owner   | items | type | zero | checksum |
//
// The checksum is XXH3-64 of all that precedes it, seeded with the page's number.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace quadrille::storage {

static_assert(std::endian::native == std::endian::little, "pages are read in place");

using Bytes = std::span<const std::byte>;

/// Pages count from 1.
enum class PageNumber : std::uint32_t { none = 0 };

/// Names the pages and record blocks of one index. Never reused within a file.
enum class IndexNumber : std::uint32_t { none = 0 };

enum class PageType : std::uint8_t { catalog = 1, free_list, node, leaf, hash, finger, directory };

struct PageTrailer {
  IndexNumber owner;
  std::uint16_t items;
  PageType type;
  std::uint8_t zero;
  std::uint64_t checksum;
};

/// With LMDB's 16-byte header, a page fills one 4 KiB page of the system exactly.
inline constexpr std::size_t page_size = 4080;
inline constexpr std::size_t page_body_size = page_size - sizeof(PageTrailer);

/// Every page that the buffer manager hands out is aligned for this.
struct alignas(8) Page {
  std::byte body[page_body_size];
  PageTrailer trailer;

  template <class T>
  [[nodiscard]] const T* at(std::size_t offset) const {
    return reinterpret_cast<const T*>(body + offset);
  }
  template <class T>
  [[nodiscard]] T* at(std::size_t offset) {
    return reinterpret_cast<T*>(body + offset);
  }
};
static_assert(sizeof(Page) == page_size);

inline std::string to_string(PageNumber number) {
  return "page " + std::to_string(static_cast<std::uint32_t>(number));
}

}  // namespace quadrille::storage
