#include "engine/query/region_scan.hpp"

#include "engine/query/prefetch.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace quadrille::detail {

RegionScan::RegionScan(const StoredIndex& index, const RegionTest& region, Ref root)
    : view_(index.view),
      layout_(index.layout()),
      region_(region),
      kernels_(kernels_for(layout_.dimensions)),
      budget_(view_) {
  stack_.push_if(!root.is_empty(), {root, false});
}

// Most of the way down, a small region lies on one side of each split. That is cheaper to see than
// the children's boxes, and reads a quarter of the node. Records that are boxes reach past splits.
Ref RegionScan::narrow_down(TreeReader& reader, Ref ref) const {
  if (!region_.extent() || layout_.boxes) return ref;
  const double* low = region_.extent()->low.data();
  const double* high = region_.extent()->high.data();
  for (Lookahead lookahead; ref.is_branch();) {
    const Node node = reader.next_node(ref);
    lookahead.step(ref, node);
    const std::size_t axis = node.axis();
    const std::size_t child = child_towards(layout_, node.split(), axis, low);
    const bool may_hold_pivot = layout_.has_pivots() && low[axis] == node.split()[axis];

    if (child != child_towards(layout_, node.split(), axis, high) || may_hold_pivot) break;
    ref = node.child(child);
  }
  return ref;
}

[[gnu::always_inline]] inline void RegionScan::visit(TreeReader& reader, Pending pending) {
  if (pending.ref.is_node()) {
    stack_.push(pending);
  } else if (pending.ref.is_leaf()) {
    const Leaf leaf = reader.leaf(pending.ref);
    __builtin_prefetch(leaf.ids(), 0, 2);  // Enough to have its address translated meanwhile.
    found_.push({leaf, pending.covered});
  }
}

template <RegionScan::Need What>
std::span<const RegionScan::Found> RegionScan::next_leaves(TreeReader& reader) {
  constexpr std::size_t most_pinned = 64;
  reader.unpin();
  found_.clear();
  if (!std::exchange(started_, true)) visit(reader, {narrow_down(reader, stack_.pop().ref), false});

  const std::size_t node_bytes =
      What == Need::counts ? layout_.words_offset() : layout_.split_offset();
  const unsigned all = (1U << layout_.slots) - 1;
  while (!stack_.empty() && found_.size() < batch_size && reader.pages().pinned() < most_pinned) {
    const std::byte* wave[wave_size];
    bool covered[wave_size];
    const std::size_t size = std::min(stack_.size(), wave_size);
    for (std::size_t i = 0; i < size; ++i) {
      const Pending next = stack_.pop();
      wave[i] = reader.node(next.ref).bytes();
      covered[i] = next.covered;
      const std::size_t skipped = next.covered ? layout_.children_offset() : 0;
      prefetch(wave[i] + skipped, node_bytes - skipped);
    }
    stack_.make_room(size * layout_.slots);
    for (std::size_t i = 0; i < size; ++i) {
      const Node node(layout_, wave[i]);
      const Verdict verdict = covered[i] ? Verdict{all, all} : region_.classify(node.bounds());
      for (unsigned slots = verdict.touched; slots != 0; slots &= slots - 1) {
        const auto slot = static_cast<std::size_t>(std::countr_zero(slots));
        const bool inside = (verdict.covered >> slot & 1) != 0;
        if (What == Need::counts && inside) {
          counted_ += node.count(slot);
        } else {
          visit(reader, {node.child(slot), inside});
        }
      }
    }
  }
  for (const Found& found : found_.items()) {
    const storage::Bytes bytes = found.leaf.bytes();
    const auto* ids = static_cast<const std::byte*>(found.leaf.ids());
    const std::byte* start = What == Need::ids && found.covered ? ids : bytes.data();
    const std::byte* end = What == Need::counts ? ids : bytes.data() + bytes.size();
    prefetch<Cache::second>(start, static_cast<std::size_t>(end - start));
  }
  return found_.items();
}

std::size_t RegionScan::write_ids(TreeReader& reader, std::vector<Id>& ids, std::size_t end) {
  for (const Found& found : next_leaves<Need::ids>(reader)) {
    const std::size_t room = end + found.leaf.size() + 8;
    if (ids.size() < room) ids.resize(room + std::min<std::size_t>(end, 1024));
    end += found.covered
               ? kernels_.copy_ids(found.leaf, &ids[end])
               : kernels_.select_ids(found.leaf, region_.match(found.leaf.columns()), &ids[end]);
  }
  return end;
}

void RegionScan::append_ids(std::vector<Id>& ids) {
  TreeReader reader(view_, layout_, budget_);
  ids.resize(write_ids(reader, ids, ids.size()));
}

std::size_t RegionScan::search(std::vector<Id>& ids, std::size_t start) {
  TreeReader reader(view_, layout_, budget_);
  while (!done()) start = write_ids(reader, ids, start);
  return start;
}

void RegionScan::append_rows(Bucket& rows) {
  TreeReader reader(view_, layout_, budget_);
  for (const Found& found : next_leaves<Need::rows>(reader)) {
    if (found.covered) {
      found.leaf.append_to(rows);
    } else {
      for_each_bit(region_.match(found.leaf.columns()),
                   [&](std::size_t i) { found.leaf.copy_row(i, rows.extend(1)); });
    }
  }
}

std::uint64_t RegionScan::count() {
  TreeReader reader(view_, layout_, budget_);
  while (!done()) {
    for (const Found& found : next_leaves<Need::counts>(reader)) {
      for (const std::uint64_t word : region_.match(found.leaf.columns())) {
        counted_ += static_cast<std::uint64_t>(std::popcount(word));
      }
    }
  }
  return counted_;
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
