#pragma once

#include "engine/node/leaf.hpp"
#include "engine/node/node.hpp"
#include "storage/view.hpp"

#include <cstdint>
#include <vector>

namespace quadrille::detail {

/// Counts the bytes of nodes and leaves that one traversal may still visit. None meets anything
/// more than twice, so running out proves a cycle.
class VisitBudget {
 public:
  explicit VisitBudget(const storage::View& view)
      : bytes_left_(2 * std::int64_t{view.page_limit()} * std::int64_t{storage::page_size}) {}

  [[nodiscard]] bool spend(std::size_t bytes) {
    return (bytes_left_ -= static_cast<std::int64_t>(bytes)) >= 0;
  }

 private:
  std::int64_t bytes_left_;
};

/// Follows references for a traversal, trusting none of them. What it returns stays valid until
/// `unpin`, its destruction, or any write in the transaction: hold none across a user's callback.
class TreeReader {
 public:
  TreeReader(storage::View& view, const Layout& layout, VisitBudget& budget)
      : pages_(view), layout_(layout), budget_(budget) {}

  [[nodiscard]] const Layout& layout() const { return layout_; }
  storage::PageReader& pages() { return pages_; }
  void unpin() { pages_.unpin(); }

  /// For traversals to which wrong bytes can only give wrong answers.
  Node node(Ref ref) {
    if (!layout_.holds_node(ref)) [[unlikely]]
      damaged(ref, "a node lies outside it");
    if (!budget_.spend(layout_.node_size)) [[unlikely]]
      damaged(ref, "its nodes form a cycle");
    return {layout_, pages_.read(ref.page()).body + ref.offset()};
  }

  /// For those that rely on the header.
  Node whole_node(Ref ref);

  Leaf leaf(Ref ref) { return {layout_, page_of_leaf(ref), ref}; }

  const Page& page_of_leaf(Ref ref) {
    if (!layout_.holds_leaf(ref)) [[unlikely]]
      damaged(ref, "a leaf lies outside it");
    if (!budget_.spend(layout_.leaf_size(ref))) [[unlikely]]
      damaged(ref, "a cycle leads to its leaves");
    return pages_.read(ref.page());
  }

  /// One that `leaf` has returned before.
  Leaf leaf_again(Ref ref) { return {layout_, pages_.read(ref.page()), ref}; }

  /// For a descent, which needs nothing of the nodes behind it.
  Node next_node(Ref ref) {
    unpin();
    return node(ref);
  }

  [[noreturn]] void damaged(Ref ref, std::string_view what) const {
    pages_.view().damaged(ref.page(), what);
  }

 private:
  storage::PageReader pages_;
  const Layout& layout_;
  VisitBudget& budget_;
};

/// Calls `visit(ref, node)` for each node under `root`, parents first, and `between()` when no
/// page is held.
template <class Visit, class Between>
void for_each_node(storage::View& view, const Layout& layout, Ref root, Visit visit,
                   Between between) {
  VisitBudget budget(view);
  std::vector<Ref> stack;
  if (root.is_node()) stack.push_back(root);
  while (!stack.empty()) {
    const Ref ref = stack.back();
    stack.pop_back();
    {
      TreeReader reader(view, layout, budget);
      const Node node = reader.whole_node(ref);
      for (std::size_t slot = layout.slots; slot-- > 0;) {
        if (node.child(slot).is_node()) stack.push_back(node.child(slot));
      }
      visit(ref, node);
    }
    between();
  }
}

template <class Visit>
void for_each_node(storage::View& view, const Layout& layout, Ref root, Visit visit) {
  for_each_node(view, layout, root, visit, [] {});
}

/// Calls `visit(ref)` for each leaf under `root`, a node's last slot first. `children_of(ref)`
/// reads a node, and what it returns need last only until the next call of either.
template <class ChildrenOf, class Visit>
void for_each_leaf(Ref root, ChildrenOf children_of, Visit visit) {
  std::vector<Ref> stack;
  for (Ref ref = root;; stack.pop_back()) {
    if (ref.is_leaf()) {
      visit(ref);
    } else if (ref.is_node()) {
      const auto children = children_of(ref);
      stack.insert(stack.end(), children.begin(), children.end());
    }
    if (stack.empty()) return;
    ref = stack.back();
  }
}

/// The same through a reader, which gives `visit` the `Leaf` and holds a page at a time.
template <class Visit>
void for_each_leaf(TreeReader& reader, Ref root, Visit visit) {
  for_each_leaf(
      root, [&](Ref ref) { return reader.next_node(ref).children(); },
      [&](Ref ref) {
        reader.unpin();
        visit(reader.leaf(ref));
      });
}

}  // namespace quadrille::detail
