// Looking inside a database. Nothing here changes a byte of it.
#pragma once

#include <quadrille/database.hpp>
#include <quadrille/export.hpp>
#include <quadrille/index.hpp>
#include <quadrille/raster.hpp>
#include <quadrille/results.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille {

/// A node or a leaf, as `walk_tree` meets it. A pile of coincident records counts as one leaf.
/// Valid only during that call.
struct TreeItem {
  bool is_leaf = false;
  std::size_t depth = 1;  ///< The root has depth 1.

  /// Its place in its parent: "NW", "NE", "SW" or "SE"; in 3-D with "U" or "D" (up, down) appended;
  /// "low" or "high" in a binary tree. Empty for the root.
  std::string_view label;

  Cell cell;
  Box bounds;               ///< Tight around the records below.
  std::uint64_t count = 0;  ///< The records below, a pivot's included.
  std::uint32_t page = 0;

  Point split;                      ///< Where a node divides its cell.
  std::optional<std::size_t> axis;  ///< Set if it divides along one axis only.

  /// Reads a leaf's records, or those at a node's pivot, until the callback returns false.
  std::function<void(const std::function<bool(const Entry&)>&)> for_each_entry;

  std::optional<std::uint32_t> value;  ///< Of a raster's leaf.
};

/// Visits parents before their children, and no empty child. `visit` returns whether to go below
/// the item. A `dynamic` index shows its first layer, which holds every record.
QUADRILLE_API void walk_tree(const Index& index, const std::function<bool(const TreeItem&)>& visit);

/// A raster's minimal quadtree, whose leaves are uniform squares. Counts and bounds are of its
/// cells.
QUADRILLE_API void walk_tree(const Raster& raster,
                             const std::function<bool(const TreeItem&)>& visit);

struct IndexStatistics {
  std::size_t height = 0;
  double mean_depth = 0;                        ///< Over records.
  std::vector<std::uint64_t> records_at_depth;  ///< From depth 1.
  std::uint64_t nodes = 0;
  std::uint64_t leaves = 0;
  std::size_t layers = 1;  ///< More than one only for `dynamic`.
  double fill = 0;         ///< The share of the leaf pages' bytes that is in use.

  std::uint64_t node_bytes = 0;
  std::uint64_t leaf_bytes = 0;
  std::uint64_t record_bytes = 0;
  std::uint64_t locator_bytes = 0;  ///< The level hash, the finger tree, or the upper layers.
};

/// Reads every node of the index.
QUADRILLE_API IndexStatistics statistics(const Index& index);

/// Of the tree that `walk_tree` shows, with cells for records.
QUADRILLE_API IndexStatistics statistics(const Raster& raster);

struct PageInfo {
  std::uint32_t number = 0;

  /// "catalog", "free list", "node", "leaf", "hash", "finger", "directory" or "unknown". The text
  /// lasts as long as the program.
  std::string_view type;
  std::string index;  ///< The name of the index that owns it, if one does.
  std::size_t items = 0;
  std::size_t used_bytes = 0;
  std::size_t stored_bytes = 0;
  std::string damage;  ///< Empty for a sound page.
};

/// Visits the stored pages in order, damaged ones too, until `visit` returns false.
QUADRILLE_API void for_each_page(const Snapshot& snapshot,
                                 const std::function<bool(const PageInfo&)>& visit);

struct PageContents {
  PageInfo info;
  std::vector<std::string> lines;  ///< Its items in words, as far as they can be decoded.
  std::vector<std::byte> bytes;
};

/// Works on a damaged page too. Throws `ErrorCode::not_found` if there is no such page.
QUADRILLE_API PageContents read_page(const Snapshot& snapshot, std::uint32_t number);

struct Fault {
  std::string index;                  ///< Empty for a fault of the file as a whole.
  std::optional<std::uint32_t> page;  ///< Absent for a fault in a record block.
  std::string message;
};

/// Verifies every checksum, every invariant of every tree, that trees, records and locators agree,
/// and that each page is used exactly once or free. It goes on after a fault.
[[nodiscard]] QUADRILLE_API std::vector<Fault> check(const Snapshot& snapshot);

struct SalvageReport {
  std::uint64_t whole = 0;            ///< Records read from their blocks.
  std::uint64_t without_payload = 0;  ///< Records of damaged blocks, found again in the tree.
  std::uint64_t lost = 0;
};

/// Visits every record that can still be read from a damaged index, each once.
QUADRILLE_API SalvageReport salvage(const Index& index,
                                    const std::function<void(const Record&)>& visit);

}  // namespace quadrille
