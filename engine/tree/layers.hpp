#pragma once

#include "engine/index/descriptor.hpp"
#include "storage/checksum.hpp"

#include <algorithm>
#include <bit>

namespace quadrille::detail {

/// The number of a skip quadtree's layers that a record would be in: 1, and one more for each toss
/// of a coin until it first fails. The last possible layer stays empty, so that the layers end.
inline std::size_t height_of(const Descriptor& index, Id id) {
  const std::uint64_t tosses = storage::checksum(std::as_bytes(std::span(&id, 1)), index.seed);
  return std::min(static_cast<std::size_t>(std::countr_one(tosses)) + 1, max_layers - 1);
}

}  // namespace quadrille::detail
