// The records of any region: all at once, counted, or a batch at a time.
#pragma once

#include "engine/query/region_test.hpp"
#include "engine/query/traversal.hpp"

#include <cstdint>
#include <vector>

namespace quadrille::detail {

void search_region(const StoredIndex& index, const RegionTest& region, std::vector<Id>& ids);
std::uint64_t count_region(const StoredIndex& index, const RegionTest& region);

/// The sieve that suits every region and every layout, at the price of a call for each step.
class GeneralSieve {
 public:
  GeneralSieve(const Layout& layout, const RegionTest& region)
      : layout_(layout), region_(region), kernels_(kernels_for(layout.dimensions)) {}

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Extent* extent() const;
  [[nodiscard]] Crossings classify(const Columns& children) const;
  [[nodiscard]] std::size_t count(const Leaf& leaf, Edges edges) const;
  std::size_t select(const Leaf& leaf, Edges edges, Id* ids) const;

 private:
  const Layout& layout_;
  const RegionTest& region_;
  const Kernels& kernels_;
};

/// Holds no page between calls.
class RegionScan {
 public:
  static constexpr std::size_t most_batch_ids = Traversal<GeneralSieve>::most_leaves * max_capacity;

  /// `root` may be any subtree of the index.
  RegionScan(const StoredIndex& index, const RegionTest& region, Ref root)
      : region_(region), traversal_(index, {index.layout(), region}, root) {}
  RegionScan(const StoredIndex& index, const RegionTest& region)
      : RegionScan(index, region, index.descriptor.root()) {}

  [[nodiscard]] bool done() const { return traversal_.done(); }
  void append_ids(std::vector<Id>& ids);
  void append_rows(Bucket& rows);

 private:
  const RegionTest& region_;
  Traversal<GeneralSieve> traversal_;
};

/// The region that holds every record.
const RegionTest& everything();

}  // namespace quadrille::detail
