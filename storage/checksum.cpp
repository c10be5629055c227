#include "storage/checksum.hpp"

#include <xxhash.h>

// Where the library was built with it, this header redirects XXH3 to the CPU's widest vectors.
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

namespace quadrille::storage {

std::uint64_t checksum(Bytes bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

std::uint64_t page_checksum(const Page& page, PageNumber number) {
  const Bytes covered = std::as_bytes(std::span(&page, 1)).first(page_size - sizeof(std::uint64_t));
  return checksum(covered, static_cast<std::uint32_t>(number));
}

}  // namespace quadrille::storage
