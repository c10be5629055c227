#pragma once

#include "engine/tree/kinds.hpp"
#include "engine/tree/tree.hpp"

namespace quadrille::detail {

/// The trees that split cells of the global grid at their centres (Orenstein; Samet). A cell is a
/// leaf if its records fit in one or all coincide, so the shape depends only on the set of records.
///
/// A link *skips* if its node is the smallest cell around the records below, however much smaller
/// than the room there. The root's link skips, as do those of the top nodes, which split by sign.
/// In a compressed tree every link does.
class GridTree : public Tree {
 public:
  GridTree(storage::WriteView& view, Descriptor& index)
      : Tree(view, index),
        compressed_(traits_of(index.options.kind).split == KindTraits::Split::compressed_grid) {}

  void insert(Row row) override { insert_below(Slot::root(), row); }
  void erase(Row row) override { erase_below(Slot::root(), row); }

 protected:
  /// These take any slot on the way to the row.
  void insert_below(Slot slot, Row row);
  void erase_below(Slot slot, Row row);

  /// Goes down from `slot` through the nodes whose cells contain `position`.
  Slot descend(Slot slot, const Position& position);

  [[nodiscard]] Division divide_space(const Part& part) const override;
  Level level_in(Slot slot) override;

 private:
  [[nodiscard]] Level level_below(Level level) const;

  /// Makes room for `position` beside the node in `slot`, whose cell does not contain it.
  Slot branch_off(Slot slot, const Position& position);

  /// Adds the only children that lead from `slot` towards `position`, until a node of `level` is
  /// next. Returns its slot.
  Slot extend_chain(Slot slot, const Position& position, Level level);

  bool compressed_;
};

}  // namespace quadrille::detail
