#pragma once

#include "engine/edit/editor.hpp"
#include "engine/grid/cell.hpp"
#include "engine/index/descriptor.hpp"
#include "engine/index/workspace.hpp"
#include "storage/write_view.hpp"

#include <array>
#include <cstdint>
#include <utility>

namespace quadrille::detail {

/// Records on their way to becoming a subtree.
struct Part {
  Rows rows;

  /// Of the subtree's first node. On the grid, the finest level leaves the choice to the records.
  /// Pivot trees use only the axis.
  Level level = {};

  /// The rows are in Z-order down to cells of this exponent, after this many radix passes.
  int sorted_exponent = grid::top_exponent;
  int passes = 0;

  /// The rows coincide, and are in id order.
  bool piled = false;

  /// For the next radix pass. More than one only at the top, where there is no other work.
  unsigned threads = 1;
};

struct Division {
  NodeShape shape;
  std::array<Part, max_slots> parts;
};

/// What a kind of tree decides: how it splits, and how it restructures under updates. Queries never
/// come here. Rows are valid and ids distinct.
class Tree {
 public:
  Tree(storage::WriteView& view, Descriptor& index)
      : view_(view),
        index_(index),
        editor_(index.layout, view.pages(), index.number, index.roots) {}
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;
  virtual ~Tree() = default;

  virtual void insert(Row row) = 0;

  /// `row` is in the tree.
  virtual void erase(Row row) = 0;

  /// Chooses the node for more rows than fit in a leaf, and reorders them by its slots. Like
  /// `build`, it leaves this tree alone, so any thread may call it.
  [[nodiscard]] Division divide(const Part& part) const;

  /// Fills an empty slot of `editor` with a subtree of the part's rows.
  void build(Editor& editor, Slot slot, const Part& part) const;

  /// For a bulk load that has built `layer` from `rows`: narrows them to the next layer's, if there
  /// is to be one.
  virtual bool sample_next_layer(std::size_t /*layer*/, Rows& /*rows*/) const { return false; }

  /// Makes the locator of a settled tree that has none: after a bulk load, or once it is stale.
  virtual void build_locator(const Workspace& /*workspace*/) {}

  /// Whether enough has changed to pay for `build_locator`.
  [[nodiscard]] virtual bool locator_is_due() const { return false; }

  Editor& editor() { return editor_; }

  /// The records that updates have sorted into new subtrees since the last call.
  std::uint64_t take_rebuilt_count() { return std::exchange(rebuilt_, 0); }

 protected:
  /// `divide`, for rows that do not all coincide.
  [[nodiscard]] virtual Division divide_space(const Part& part) const = 0;

  /// The `Part::level` of a subtree in `slot`.
  virtual Level level_in(Slot slot) = 0;

  [[nodiscard]] const Layout& layout() const { return index_.layout; }
  [[nodiscard]] Descriptor& index() const { return index_; }
  [[nodiscard]] storage::WriteView& view() const { return view_; }

  /// Replaces the subtree in `slot` with one built afresh.
  void rebuild(Slot slot);

  /// Adds to the leaf, the empty place or the coincident pile in `slot`. A full leaf splits.
  void add(Slot slot, Row row);

  /// Removes from the leaf or pile in `slot`.
  void remove(Slot slot, Id id);

  /// Replaces a node whose records fit in a leaf with that leaf.
  bool merge_if_small(Ref node);

  /// The node's only child, or nothing if it has several.
  Ref only_child(Ref node);

  /// Replaces a node with its only child.
  void splice_out(Ref node, Ref child);

 private:
  storage::WriteView& view_;
  Descriptor& index_;
  Editor editor_;
  std::uint64_t rebuilt_ = 0;
};

}  // namespace quadrille::detail
