#include "storage/buffer/stored_page.hpp"

#include "storage/bytes.hpp"
#include "storage/checksum.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace quadrille::storage {
namespace {

// Pages are mostly columns of doubles, whose bytes resemble those at the same place in their
// neighbours. So a packed page has all first bytes of its words, then all second bytes, and so on.

constexpr std::size_t word_bytes = 8;
constexpr std::size_t page_words = page_size / word_bytes;

void shuffle_page(const std::byte* page, std::byte* planes) {
  for (std::size_t word = 0; word < page_words; ++word) {
    for (std::size_t i = 0; i < word_bytes; ++i) {
      planes[i * page_words + word] = page[word * word_bytes + i];
    }
  }
}

void unshuffle_page(const std::byte* __restrict planes, std::byte* __restrict page) {
  for (std::size_t word = 0; word < page_words; ++word) {
    for (std::size_t i = 0; i < word_bytes; ++i) {
      page[word * word_bytes + i] = planes[i * page_words + word];
    }
  }
}

}  // namespace

PackedBlock pack_page(PageNumber number, const Page& page) {
  std::array<std::byte, page_size> planes{};
  shuffle_page(bytes_of(page).data(), planes.data());
  return pack_block(place_of(number), planes, Effort::normal);
}

const char* verify_page(PageNumber number, const Page& page) {
  if (page.trailer.checksum != page_checksum(page, number)) return "its checksum is wrong";
  if (page.trailer.type <= PageType::directory) return nullptr;
  return "its type is unknown to this Quadrille; a newer one may have written it";
}

const char* restore_page(PageNumber number, Bytes stored, bool packed, Page& page) {
  if (packed) {
    thread_local std::vector<std::byte> planes;
    if (!unpack_block(place_of(number), stored, planes, page_size)) return "its checksum is wrong";
    if (planes.size() != page_size) return "it has the wrong size";
    unshuffle_page(planes.data(), reinterpret_cast<std::byte*>(&page));
  } else {
    std::copy_n(stored.data(), std::min(stored.size(), page_size),
                reinterpret_cast<std::byte*>(&page));
    if (stored.size() != page_size) return "it has the wrong size";
  }
  return verify_page(number, page);
}

}  // namespace quadrille::storage
