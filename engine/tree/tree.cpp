#include "engine/tree/tree.hpp"

#include "engine/tree/pile.hpp"

#include <vector>

namespace quadrille::detail {

Division Tree::divide(const Part& part) const {
  if (part.piled || all_coincide(layout(), part.rows)) return divide_pile(layout(), part);
  return divide_space(part);
}

void Tree::build(Editor& editor, Slot slot, const Part& part) const {
  std::vector<std::pair<Slot, Part>> stack{{slot, part}};
  while (!stack.empty()) {
    const auto [place, next] = stack.back();
    stack.pop_back();
    if (next.rows.empty()) continue;
    if (next.rows.size() <= layout().capacity) {
      editor.open_leaf(place).append(next.rows);
      continue;
    }
    const Division division = divide(next);
    const Ref node = editor.create_node(place, division.shape);
    for (std::size_t i = layout().slots; i-- > 0;)
      stack.emplace_back(Slot{node, i}, division.parts[i]);
  }
}

void Tree::rebuild(Slot slot) {
  Bucket records = editor_.take(slot);
  rebuilt_ += records.size();
  build(editor_, slot, {.rows = records.rows(), .level = level_in(slot)});
}

void Tree::add(Slot slot, Row row) {
  slot = make_way_in_pile(editor_, slot, id_of(row));
  Bucket& leaf = editor_.open_leaf(slot);
  leaf.append(row);
  if (leaf.size() > layout().capacity) rebuild(slot);
}

void Tree::remove(Slot slot, Id id) {
  for (Ref pile = editor_.child(slot); pile.is_pile(); pile = editor_.child(slot)) {
    slot = {pile, editor_.node(pile).slot_for(id)};
  }
  Bucket& leaf = editor_.open_leaf(slot);
  std::size_t i = 0;
  while (i < leaf.size() && id_of(leaf[i]) != id) ++i;
  if (i == leaf.size()) editor_.damaged(slot.node, "the tree lacks record " + std::to_string(id));
  leaf.erase(i, i + 1);
  if (leaf.empty()) editor_.take(slot);

  for (Ref pile = slot.node; pile.is_pile();) {
    const Ref parent = editor_.node(pile).header().parent;
    if (const Ref child = only_child(pile); !child.is_empty()) {
      splice_out(pile, child);
    } else if (!merge_if_small(pile)) {
      break;
    }
    pile = parent;
  }
}

bool Tree::merge_if_small(Ref node) {
  // A child that is a node has more than a leaf's worth by itself.
  std::size_t records = 0;
  for (const Ref child : editor_.node(node).children()) {
    if (child.is_node()) return false;
    records += editor_.leaf_size(child);
  }
  if (records > layout().capacity) return false;
  rebuild(editor_.node(node).parent());
  return true;
}

Ref Tree::only_child(Ref node) {
  Ref only;
  for (const Ref child : editor_.node(node).children()) {
    if (child.is_empty()) continue;
    if (!only.is_empty()) return {};
    only = child;
  }
  return only;
}

void Tree::splice_out(Ref node, Ref child) {
  editor_.attach(editor_.node(node).parent(), child);
  editor_.release_node(node);
}

}  // namespace quadrille::detail
