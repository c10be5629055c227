// The commonest queries, on 2-D indexes, compiled whole for each instruction set. With the kernels
// inlined into the traversal, a small query whose pages are in the cache takes half the time.
#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/query/kernels.hpp"

#include <cstdint>
#include <vector>

namespace quadrille::detail {

class Candidates;

/// The default index: points under nodes of four children, whose offsets are then constants.
struct Quadtree {
  /// Only its sizes and offsets are true of the index, not its capacity or its space.
  static constexpr Layout fixed = Layout::of_nodes(2, 4, 4);

  static bool suits(const Layout& layout) { return layout.slots == 4 && !layout.boxes; }
  explicit Quadtree(const Layout& /*layout*/) {}
  static const Layout& layout() { return fixed; }
};

/// Every other 2-D index.
struct AnyTree {
  explicit AnyTree(const Layout& layout) : stored(layout) {}
  [[nodiscard]] const Layout& layout() const { return stored; }

  const Layout& stored;
};

/// The records that meet a box or, given a centre, those of them up to a key from it.
struct Figure {
  const Extent& extent;
  const double* center = nullptr;
  double key_limit = 0;
};

void search_plane(const StoredIndex& index, const Figure& figure, std::vector<Id>& ids);
std::uint64_t count_plane(const StoredIndex& index, const Figure& figure);

/// For an index that `Quadtree` suits.
void nearest_in_quadtree(const StoredIndex& index, const Position& point, Candidates& candidates);

}  // namespace quadrille::detail
