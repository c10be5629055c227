// A page as a store holds it: raw, or in a compressed sealed file packed like a record block.
#pragma once

#include "storage/block.hpp"
#include "storage/page.hpp"

#include <cstdint>

namespace quadrille::storage {

/// The key under which a page is packed and cached. No index has the number `none`.
inline BlockKey place_of(PageNumber number) {
  return {IndexNumber::none, static_cast<std::uint32_t>(number)};
}

PackedBlock pack_page(PageNumber number, const Page& page);

/// Whether raw bytes can be read as a `Page` where they are.
inline bool usable_in_place(Bytes stored) {
  return stored.size() == page_size &&
         reinterpret_cast<std::uintptr_t>(stored.data()) % alignof(Page) == 0;
}

// These two return what is wrong with the page, or null if it is sound.

const char* verify_page(PageNumber number, const Page& page);

/// Copies or inflates as much as can be had into `page`, and verifies it.
const char* restore_page(PageNumber number, Bytes stored, bool packed, Page& page);

}  // namespace quadrille::storage
