#pragma once

#include "storage/page.hpp"

#include <cstdint>

namespace quadrille::storage {

/// XXH3-64.
std::uint64_t checksum(Bytes bytes, std::uint64_t seed);

/// What the trailer of `page` must hold for it to be stored as `number`.
std::uint64_t page_checksum(const Page& page, PageNumber number);

}  // namespace quadrille::storage
