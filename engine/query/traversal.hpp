// Search and count: the one traversal that serves every region and every kind of tree.
//
// It sees its region through a *sieve*, which has:
//
//   layout()                        the index's, or a constant that places fields just as that does
//   extent()                        a box around all that can match, or null
//   classify(children)              the `Crossings` of a node's children
//   count(leaf, edges)              the number of its records that match
//   select(leaf, edges, ids)        writes their ids, and up to 7 more, and returns their number
#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/node/tree_reader.hpp"
#include "engine/query/kernels.hpp"
#include "engine/query/prefetch.hpp"
#include "engine/query/small_stack.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace quadrille::detail {

/// The coordinates that can still put a child's records outside the region. With `none`, the child
/// is covered. With `x` or `y`, only that column of a leaf need be read.
enum class Edges : unsigned { none, x, y, any };

/// One bit for each child. Where the axes are not told apart, the last two are the same.
struct Crossings {
  unsigned touched;
  unsigned in_x;
  unsigned in_y;

  static Crossings of(Verdict verdict) {
    return {verdict.touched, ~verdict.covered, ~verdict.covered};
  }
  [[nodiscard]] unsigned covered() const { return touched & ~(in_x | in_y); }
  [[nodiscard]] Edges edges(std::size_t slot) const {
    return static_cast<Edges>((in_x >> slot & 1) | (in_y >> slot & 1) << 1);
  }
};

/// What a traversal wants of the leaves.
enum class Need { counts, ids, rows };

/// Queries wait for memory more than for arithmetic. So this takes nodes in waves and leaves in
/// batches, and asks for each well before it reads it.
template <class Sieve>
class Traversal {
  static constexpr std::size_t wave_size = 16;
  static constexpr std::size_t batch_size = 48;

 public:
  static constexpr std::size_t most_leaves = batch_size + wave_size * max_slots;

  /// `root` may be any subtree of the index.
  Traversal(const StoredIndex& index, const Sieve& sieve, Ref root)
      : view_(index.view), stored_layout_(index.layout()), sieve_(sieve), budget_(view_) {
    stack_.push_if(!root.is_empty(), {root, Edges::any});
  }

  [[nodiscard]] bool done() const { return stack_.empty(); }

  /// Calls `visit(leaf, edges)` for a batch of leaves. No page is held between batches.
  template <class Visit>
  void next_rows(Visit visit) {
    TreeReader reader(view_, stored_layout_, budget_);
    find_leaves<Need::rows>(reader);
    read_leaves<Need::rows>(visit);
  }

  /// Writes a batch of ids from `ids[end]` on, and returns where they end. It grows the vector as
  /// needed, and leaves it to the caller to cut it short.
  std::size_t next_ids(std::vector<Id>& ids, std::size_t end) {
    TreeReader reader(view_, stored_layout_, budget_);
    find_leaves<Need::ids>(reader);
    std::size_t room = end + 8;
    for (const Found& found : found_.items()) room += found.ref.records();
    if (ids.size() < room) ids.resize(room);
    Id* next = ids.data() + end;
    read_leaves<Need::ids>(
        [&](const Leaf& leaf, Edges edges) { next += sieve_.select(leaf, edges, next); });
    return static_cast<std::size_t>(next - ids.data());
  }

  void search(std::vector<Id>& ids) {
    std::size_t end = 0;
    while (!done()) end = next_ids(ids, end);
    ids.resize(end);
  }

  std::uint64_t count() {
    std::uint64_t count = 0;
    while (!done()) {
      TreeReader reader(view_, stored_layout_, budget_);
      count += find_leaves<Need::counts>(reader);
      read_leaves<Need::counts>(
          [&](const Leaf& leaf, Edges edges) { count += sieve_.count(leaf, edges); });
    }
    return count;
  }

 private:
  struct Pending {
    Ref ref;
    Edges edges;
  };
  struct Found {
    const Page* page;
    Ref ref;
    Edges edges;
  };

  [[nodiscard]] const Layout& layout() const { return sieve_.layout(); }

  /// Most of the way down, a small region lies on one side of each split. That is cheaper to see
  /// than the children's boxes, and reads a quarter of the node. Boxes reach past splits.
  Ref narrow_down(TreeReader& reader, Ref ref) const {
    const Extent* extent = sieve_.extent();
    if (extent == nullptr || layout().boxes) return ref;
    const double* low = extent->low.data();
    const double* high = extent->high.data();
    for (Lookahead lookahead; ref.is_branch();) {
      const Node node(layout(), reader.next_node(ref).bytes());
      lookahead.step(ref, node);
      const std::size_t axis = node.axis();
      const std::size_t child = child_towards(layout(), node.split(), axis, low);
      const bool may_hold_pivot = layout().has_pivots() && low[axis] == node.split()[axis];
      if (child != child_towards(layout(), node.split(), axis, high) || may_hold_pivot) break;
      ref = node.child(child);
    }
    return ref;
  }

  /// Fills `found_`. For `Need::counts`, returns the records of the covered subtrees instead.
  template <Need What>
  std::uint64_t find_leaves(TreeReader& reader) {
    constexpr std::size_t most_pinned = 64;
    found_.clear();
    if (!std::exchange(started_, true)) {
      meet<What>(reader, {narrow_down(reader, stack_.pop().ref), Edges::any});
    }
    std::uint64_t covered = 0;
    while (!stack_.empty() && found_.size() < batch_size && reader.pages().pinned() < most_pinned) {
      const std::byte* wave[wave_size];
      Edges edges[wave_size];
      const std::size_t size = std::min(stack_.size(), wave_size);
      for (std::size_t i = 0; i < size; ++i) {
        const Pending next = stack_.pop();
        wave[i] = reader.node(next.ref).bytes();
        edges[i] = next.edges;
        prefetch_node<What>(wave[i], next.edges);
      }
      stack_.make_room(size * layout().slots);
      for (std::size_t i = 0; i < size; ++i) {
        covered += open_node<What>(reader, Node(layout(), wave[i]), edges[i]);
      }
    }
    return covered;
  }

  template <Need What>
  std::uint64_t open_node(TreeReader& reader, Node node, Edges edges) {
    Crossings crossings = edges == Edges::none ? Crossings{(1U << layout().slots) - 1, 0, 0}
                                               : sieve_.classify(node.bounds());
    std::uint64_t covered = 0;
    if constexpr (What == Need::counts) {
      const unsigned slots = crossings.covered();
      for (std::size_t slot = 0; slot < layout().slots; ++slot) {
        covered += node.count(slot) * (slots >> slot & 1);
      }
      crossings.touched &= ~slots;
    }
    for (unsigned slots = crossings.touched; slots != 0; slots &= slots - 1) {
      const auto slot = static_cast<std::size_t>(std::countr_zero(slots));
      meet<What>(reader, {node.child(slot), crossings.edges(slot)});
    }
    return covered;
  }

  template <Need What>
  void meet(TreeReader& reader, Pending child) {
    if (child.ref.is_node()) {
      stack_.push(child);
    } else if (child.ref.is_leaf()) {
      const Found found{&reader.page_of_leaf(child.ref), child.ref, child.edges};
      // One line is enough to have the page's address translated meanwhile.
      __builtin_prefetch(wanted_bytes<What>(found).data(), 0, static_cast<int>(Cache::second));
      found_.push(found);
    }
  }

  template <Need What, class Visit>
  void read_leaves(Visit visit) const {
    constexpr std::size_t distance = 8;
    const std::span<const Found> leaves = found_.items();
    for (std::size_t read = 0, asked = 0; read < leaves.size(); ++read) {
      for (; asked < std::min(read + distance, leaves.size()); ++asked) {
        prefetch_leaf<What>(leaves[asked]);
      }
      visit(leaf_of(leaves[read]), leaves[read].edges);
    }
  }

  [[nodiscard]] Leaf leaf_of(const Found& found) const {
    return {layout(), *found.page, found.ref};
  }

  /// From the first byte of a leaf that will be read to the last.
  template <Need What>
  [[nodiscard]] storage::Bytes wanted_bytes(const Found& found) const {
    const Leaf leaf = leaf_of(found);
    const std::size_t width = layout().width;
    const Edges edges = What == Need::rows ? Edges::any : found.edges;
    const std::size_t first = edges == Edges::none ? width : edges == Edges::y ? 1 : 0;
    const auto at = [&](std::size_t column) {
      return reinterpret_cast<const std::byte*>(leaf.column(column));
    };
    if (What == Need::counts) return {at(first), at(edges == Edges::x ? width - 1 : width)};
    return {at(first), leaf.bytes().data() + leaf.bytes().size()};
  }

  template <Need What>
  [[gnu::always_inline]] void prefetch_leaf(const Found& found) const {
    storage::Bytes bytes = wanted_bytes<What>(found);
    if (What == Need::ids && found.edges == Edges::x) {
      // The last column of y lies between those of x and the ids.
      const std::size_t column_bytes = sizeof(double) * found.ref.records();
      prefetch(bytes.data(), (layout().width - 1) * column_bytes);
      bytes = bytes.subspan(layout().width * column_bytes);
    }
    prefetch(bytes.data(), bytes.size());
  }

  template <Need What>
  [[gnu::always_inline]] void prefetch_node(const std::byte* node, Edges edges) const {
    const std::size_t children = layout().children_offset();
    const std::size_t end =
        What == Need::counts ? layout().words_offset() : layout().split_offset();
    if (edges == Edges::none) return prefetch(node + children, end - children);
    prefetch(node, end);
  }

  storage::View& view_;
  const Layout& stored_layout_;
  Sieve sieve_;
  VisitBudget budget_;
  SmallStack<Pending> stack_;
  SmallStack<Found, most_leaves> found_;
  bool started_ = false;
};

}  // namespace quadrille::detail
