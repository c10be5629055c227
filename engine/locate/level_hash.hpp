// The level hash: a PR quadtree's nodes by cell, in a linear hash table (Litwin), which grows and
// shrinks by one bucket at a time. A bucket is a chain of pages, nearly always of one:
//
//   | entries: (hash, Ref), ascending by hash       | unused | next page | zero |
//     up to 253 of 16 bytes, counted by the trailer            at 4056
#pragma once

#include "engine/grid/cell.hpp"
#include "engine/index/descriptor.hpp"
#include "engine/node/tree_reader.hpp"
#include "storage/page_arena.hpp"

#include <cstdint>
#include <optional>
#include <vector>

namespace quadrille::detail {

struct HashEntry {
  std::uint64_t hash;
  Ref node;
};

struct HashBucket {
  static constexpr std::size_t capacity = 253;

  std::array<HashEntry, capacity> entries;
  std::uint64_t unused;
  PageNumber next;
  std::uint32_t zero;
};
static_assert(sizeof(HashBucket) == storage::page_body_size);

struct LevelKey {
  std::uint64_t hash;
  LevelHashState::Levels::key_type level;
};

/// The top node has no cell to be found by, and piles lie outside the levels.
inline bool is_hashed(Node node) {
  return node.header().role == Role::grid && !level_of(node).is_top();
}

LevelKey level_key(Node node);

/// The node whose cell has that exponent and contains `position`, or nothing. One probe.
Ref find_in_level_hash(TreeReader& reader, const LevelHashState& table, int exponent,
                       const double* position);

/// The deepest hashed node that contains `position`, or nothing, by binary search over the levels.
Ref search_levels(TreeReader& reader, const LevelHashState& table, const double* position,
                  std::size_t& probes);

/// Visits the buckets' pages, but not the directory's.
void for_each_hash_page(storage::View& view, const LevelHashState& table,
                        const std::function<void(PageNumber, const Page&)>& visit);

class LevelHash {
 public:
  LevelHash(storage::PageArena& pages, Descriptor& index)
      : pages_(pages), table_(index.hash), owner_(index.number) {}

  void insert(const LevelKey& key, Ref node);
  void redirect(const LevelKey& key, Ref from, Ref to);
  void erase(const LevelKey& key, Ref node);

 private:
  struct Place {
    PageNumber previous;
    PageNumber page;
    std::size_t index;
  };

  PageNumber bucket_for(std::uint64_t hash);
  Place find(std::uint64_t hash, Ref node);
  void store(const HashEntry& entry);

  /// Leaves the bucket one empty page.
  std::vector<HashEntry> drain(std::uint64_t bucket);

  storage::PageArena& pages_;
  LevelHashState& table_;
  IndexNumber owner_;
};

}  // namespace quadrille::detail
