// Record blocks: opaque bytes, compressed, found by index and first id.
#pragma once

#include "storage/page.hpp"

#include <compare>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace quadrille::storage {

struct BlockKey {
  IndexNumber index = IndexNumber::none;
  std::uint64_t first_id = 0;

  friend auto operator<=>(const BlockKey&, const BlockKey&) = default;
};

/// No block inflates to more: room for the largest payload and its neighbours.
inline constexpr std::size_t max_block_bytes = std::size_t{17} << 20;

/// A block as it is stored: a checksum seeded with its key, its inflated size, and a zstd frame.
/// One of at most `page_size` bytes takes at most one page of the store.
struct PackedBlock {
  BlockKey key;
  std::vector<std::byte> bytes;
};

/// `fast` finds runs and repeats only, which is all that shuffled doubles offer cheaply.
enum class Effort { fast, normal };

/// Any thread may call these two.
PackedBlock pack_block(BlockKey key, Bytes raw, Effort effort);

/// Returns false, with `raw` unspecified, unless `packed` is a sound block of that key that
/// inflates to at most `limit` bytes.
[[nodiscard]] bool unpack_block(BlockKey key, Bytes packed, std::vector<std::byte>& raw,
                                std::size_t limit = max_block_bytes);

/// What the first 8 bytes of `packed` must hold for it to be stored as `key`.
std::uint64_t block_checksum(BlockKey key, Bytes packed);

/// The checksum that `packed` claims, unverified: it tells one version of a block from another.
std::uint64_t claimed_checksum(Bytes packed);

inline std::string to_string(BlockKey key) {
  return "the record block from id " + std::to_string(key.first_id);
}

}  // namespace quadrille::storage
