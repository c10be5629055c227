#pragma once

#include "engine/tree/tree.hpp"

namespace quadrille::detail {

/// The trees that split at their own records. A node keeps the records at its pivot in an extra
/// slot. Unless the balance is `none`, a subtree that has become lopsided is rebuilt (Overmars and
/// van Leeuwen). The kinds differ in how they do without an erased pivot.
class PivotTree : public Tree {
 public:
  using Tree::Tree;

  void insert(Row row) override;
  void erase(Row row) override;

 protected:
  /// `node` has lost the last record at its pivot. Returns the deepest node that has changed.
  virtual Ref pivot_erased(Ref node) = 0;

  [[nodiscard]] Division divide_space(const Part& part) const override;
  Level level_in(Slot slot) override;

 private:
  [[nodiscard]] Level level_after(std::size_t axis) const;
  Slot descend(Row row);

  /// Counts a change against `node` and its ancestors, and rebuilds the highest that needs it.
  void restore_from(Ref node);
  [[nodiscard]] bool needs_rebuild(Node node) const;
};

}  // namespace quadrille::detail
