#include "engine/query/region_scan.hpp"

#include <bit>

namespace quadrille::detail {

void search_region(const StoredIndex& index, const RegionTest& region, std::vector<Id>& ids) {
  if (const std::optional<Figure> figure = region.figure())
    return search_plane(index, *figure, ids);
  Traversal<GeneralSieve>(index, {index.layout(), region}, index.descriptor.root()).search(ids);
}

std::uint64_t count_region(const StoredIndex& index, const RegionTest& region) {
  if (const std::optional<Figure> figure = region.figure()) return count_plane(index, *figure);
  return Traversal<GeneralSieve>(index, {index.layout(), region}, index.descriptor.root()).count();
}

const Extent* GeneralSieve::extent() const {
  return region_.extent() ? &*region_.extent() : nullptr;
}

Crossings GeneralSieve::classify(const Columns& children) const {
  return Crossings::of(region_.classify(children));
}

std::size_t GeneralSieve::count(const Leaf& leaf, Edges /*edges*/) const {
  std::size_t count = 0;
  for (const std::uint64_t word : region_.match(leaf.columns())) count += std::popcount(word);
  return count;
}

std::size_t GeneralSieve::select(const Leaf& leaf, Edges edges, Id* ids) const {
  if (edges == Edges::none) return kernels_.copy_ids(leaf, ids);
  return kernels_.select_ids(leaf, region_.match(leaf.columns()), ids);
}

void RegionScan::append_ids(std::vector<Id>& ids) {
  ids.resize(traversal_.next_ids(ids, ids.size()));
}

void RegionScan::append_rows(Bucket& rows) {
  traversal_.next_rows([&](const Leaf& leaf, Edges edges) {
    if (edges == Edges::none) return leaf.append_to(rows);
    for_each_bit(region_.match(leaf.columns()),
                 [&](std::size_t i) { leaf.copy_row(i, rows.extend(1)); });
  });
}

const RegionTest& everything() {
  struct Everything final : RegionTest {
    [[nodiscard]] Verdict classify(const Columns& children) const override {
      const unsigned all = (1U << children.size) - 1;
      return {all, all};
    }
    [[nodiscard]] LeafMask match(const Columns& records) const override {
      return full_mask(records.size);
    }
  };
  static const Everything region;
  return region;
}

}  // namespace quadrille::detail
