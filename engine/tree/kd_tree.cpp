// The k-d tree (Bentley): level i splits axis i mod k. Smaller goes low; equal or greater, high.

#include "engine/tree/pivot_tree.hpp"

namespace quadrille::detail {
namespace {

class KdTree final : public PivotTree {
 public:
  using PivotTree::PivotTree;

 private:
  static constexpr std::size_t low = 0;
  static constexpr std::size_t high = 1;

  /// The least record of the high side becomes the pivot. If that was a pivot too, so on down.
  Ref pivot_erased(Ref node) override {
    editor().refresh();  // Once will do: each round looks only below what the last has changed.
    while (true) {
      // The low side's greatest would not do: its equals would be left on the wrong side.
      if (editor().child({node, high}).is_empty()) transplant({node, low}, {node, high});
      if (editor().child({node, high}).is_empty()) return node;

      const std::size_t axis = editor().node(node).header().axis;
      const Slot source = least_on(axis, {node, high});
      promote_least(axis, source, node);
      if (source.index != layout().pivot_slot()) return source.node;
      node = source.node;
    }
  }

  /// The slot of the leaf or pile, in or below `slot`, that reaches lowest on `axis`.
  Slot least_on(std::size_t axis, Slot slot) {
    for (Ref ref = editor().child(slot); ref.is_branch(); ref = editor().child(slot)) {
      const Columns bounds = editor().node(ref).bounds();
      slot = {ref, 0};
      for (std::size_t i = 1; i < bounds.size; ++i) {
        if (bounds.low(axis, i) < bounds.low(axis, slot.index)) slot.index = i;
      }
    }
    return slot;
  }

  /// Makes the least record in `source` the pivot of `node`. Coincident records go with it.
  void promote_least(std::size_t axis, Slot source, Ref node) {
    const Slot pivot_slot{node, layout().pivot_slot()};
    Position pivot{};
    if (const Ref pile = editor().child(source); pile.is_pile()) {
      std::copy_n(editor().node(pile).split(), layout().dimensions, pivot.begin());
      transplant(source, pivot_slot);
    } else {
      const Bucket records = editor().take(source);
      std::size_t least = 0;
      for (std::size_t i = 1; i < records.size(); ++i) {
        if (records[i][axis] < records[least][axis]) least = i;
      }
      pivot = layout().position(records[least]);
      for (std::size_t i = 0; i < records.size(); ++i) {
        const bool promoted = layout().coincide(records[i].data(), pivot.data());
        editor().open_leaf(promoted ? pivot_slot : source).append(records[i]);
      }
    }
    std::copy_n(pivot.begin(), layout().dimensions, editor().edit(node).split());
  }

  void transplant(Slot from, Slot to) {
    editor().attach(to, editor().child(from));
    editor().attach(from, Ref());
  }
};

}  // namespace

std::unique_ptr<Tree> make_kd_tree(storage::WriteView& view, Descriptor& index) {
  return std::make_unique<KdTree>(view, index);
}

}  // namespace quadrille::detail
