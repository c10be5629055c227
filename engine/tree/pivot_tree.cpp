#include "engine/tree/pivot_tree.hpp"

#include "engine/tree/pivot_choice.hpp"

#include <algorithm>

namespace quadrille::detail {

void PivotTree::insert(Row row) {
  Slot slot = descend(row);
  const Ref found = editor().child(slot);
  if (found.is_pile() && !layout().coincide(row.data(), editor().node(found).split())) {
    // The pile's position becomes a pivot.
    NodeShape shape{.role = Role::pivot, .axis = level_in(slot).axis};
    std::copy_n(editor().node(found).split(), layout().dimensions, shape.split.begin());
    const Ref node = editor().create_node(slot, shape);
    editor().attach({node, layout().pivot_slot()}, found);
    slot = {node, editor().node(node).slot_for(row.data())};
  }
  add(slot, row);
  if (index().options.balance != Balance::none) restore_from(slot.node);
}

void PivotTree::erase(Row row) {
  const Slot slot = descend(row);
  remove(slot, id_of(row));
  const bool lost_pivot = slot.index == layout().pivot_slot() && editor().child(slot).is_empty();
  restore_from(lost_pivot ? pivot_erased(slot.node) : slot.node);
}

Division PivotTree::divide_space(const Part& part) const {
  const Partition partition =
      partition_at_pivot(layout(), part.rows, part.level.axis, index().options.balance);
  Division division;
  division.shape = {.role = Role::pivot, .axis = part.level.axis, .split = partition.pivot};
  for (std::size_t slot = 0; slot < layout().slots; ++slot) {
    division.parts[slot] = {.rows = partition.parts[slot], .level = level_after(part.level.axis)};
  }
  return division;
}

Level PivotTree::level_after(std::size_t axis) const {
  return {.axis = layout().is_binary() ? (axis + 1) % layout().dimensions : 0};
}

Level PivotTree::level_in(Slot slot) {
  return slot.node.is_branch() ? level_after(editor().node(slot.node).header().axis) : Level();
}

Slot PivotTree::descend(Row row) {
  Slot slot = Slot::root();
  for (Ref ref = editor().child(slot); ref.is_branch();) {
    const Node node = editor().node(ref);
    slot = {ref, node.slot_for(row.data())};
    ref = node.child(slot.index);
  }
  return slot;
}

void PivotTree::restore_from(Ref node) {
  editor().refresh();
  std::optional<Slot> highest;
  for (; !node.is_empty(); node = editor().node(node).header().parent) {
    ++editor().edit(node).changes();
    if (needs_rebuild(editor().node(node))) highest = editor().node(node).parent();
  }
  if (highest) rebuild(*highest);
}

bool PivotTree::needs_rebuild(Node node) const {
  const std::uint64_t at_pivot = node.count(layout().pivot_slot());
  std::uint64_t total = at_pivot;
  std::uint64_t largest = 0;
  for (std::size_t child = 0; child < layout().fan_out; ++child) {
    total += node.count(child);
    largest = std::max(largest, node.count(child));
  }
  if (total <= layout().capacity) return true;

  // Ties can make balance unreachable, so a rebuild waits for the changes that pay for it.
  const bool paid_for = node.changes() * 5 >= total;
  if (at_pivot == 0 && (paid_for || total <= 2 * layout().capacity + 32)) return true;
  return paid_for && index().options.balance != Balance::none && largest * 10 > total * 7;
}

}  // namespace quadrille::detail
