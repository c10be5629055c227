#include "engine/tree/grid_tree.hpp"

#include "engine/grid/z_sort.hpp"

namespace quadrille::detail {
namespace {

/// Exponentially spaced points lose only a few to each radix pass. Comparison then takes over.
constexpr int most_radix_passes = 8;

Level span_of(const Layout& layout, Rows rows) {
  return parting_level(layout, layout.position(rows.front()).data(),
                       layout.position(rows.back()).data());
}

/// Sorts just far enough that the first and last rows span the smallest cell around them all.
Part sorted_enough(const Layout& layout, Part part) {
  while (span_of(layout, part.rows).exponent <= part.sorted_exponent) {
    std::optional<int> finer;
    if (++part.passes <= most_radix_passes)
      finer = z_distribute(layout, part.rows, part.sorted_exponent, std::exchange(part.threads, 1));
    if (!finer) z_sort(layout, part.rows);
    part.sorted_exponent = finer.value_or(grid::finest_exponent);
  }
  return part;
}

}  // namespace

Division GridTree::divide_space(const Part& part) const {
  Part rest = sorted_enough(layout(), part);
  const Level level = part.level.is_finest() ? span_of(layout(), rest.rows) : part.level;
  rest.level = level_below(level);

  Division division;
  division.shape = grid_shape(layout(), level, layout().position(rest.rows.front()).data());
  for (std::size_t child = 0; child < std::min(layout().fan_out, max_slots); ++child) {
    const std::size_t size = rest.rows.partition_point([&](Row row) {
      return child_towards(layout(), division.shape.split.data(), level.axis,
                           layout().position(row).data()) <= child;
    });
    division.parts[child] = rest;
    division.parts[child].rows = rest.rows.slice(0, size);
    rest.rows = rest.rows.slice(size, rest.rows.size());
  }
  return division;
}

Level GridTree::level_below(Level level) const {
  return compressed_ || level.is_top() ? Level() : level.finer(layout());
}

Level GridTree::level_in(Slot slot) {
  return slot.node.is_branch() ? level_below(level_of(editor().node(slot.node))) : Level();
}

Slot GridTree::descend(Slot slot, const Position& position) {
  Level adjacent;  // A node of this level fills its slot, so it needs no test.
  for (Ref ref = editor().child(slot); ref.is_branch();) {
    const Node node = editor().node(ref);
    const Level level = level_of(node);
    if (level != adjacent && !cell_contains(node, position.data())) break;
    adjacent = level.finer(layout());
    slot = {ref, node.slot_for(position.data())};
    ref = node.child(slot.index);
  }
  return slot;
}

void GridTree::insert_below(Slot slot, Row row) {
  const Position position = layout().position(row);
  slot = descend(slot, position);
  const Ref found = editor().child(slot);
  if (found.is_branch() ||
      (found.is_pile() && !layout().coincide(position.data(), editor().node(found).split()))) {
    slot = branch_off(slot, position);
  }
  add(slot, row);
}

Slot GridTree::branch_off(Slot slot, const Position& position) {
  const Ref old = editor().child(slot);
  const Node old_node = editor().node(old);
  const Level old_level = level_of(old_node);
  Position anchor = anchor_of(old_node);
  if (old.is_pile()) std::copy_n(old_node.split(), layout().dimensions, anchor.begin());

  const Level level = parting_level(layout(), position.data(), anchor.data());
  const Ref fork = editor().create_node(extend_chain(slot, position, level),
                                        grid_shape(layout(), level, position.data()));
  const Slot old_slot{fork, editor().node(fork).slot_for(anchor.data())};
  editor().attach(old.is_pile() ? old_slot : extend_chain(old_slot, anchor, old_level), old);
  return {fork, editor().node(fork).slot_for(position.data())};
}

Slot GridTree::extend_chain(Slot slot, const Position& position, Level level) {
  for (Level next = level_in(slot); next.is_coarser_than(level); next = level_in(slot)) {
    const Ref link = editor().create_node(slot, grid_shape(layout(), next, position.data()));
    slot = {link, editor().node(link).slot_for(position.data())};
  }
  return slot;
}

void GridTree::erase_below(Slot slot, Row row) {
  slot = descend(slot, layout().position(row));
  remove(slot, id_of(row));

  for (Ref node = slot.node; !node.is_empty();) {
    const Slot place = editor().node(node).parent();
    const Ref child = only_child(node);
    if (!child.is_empty() && (!child.is_branch() || level_in(place).is_finest())) {
      splice_out(node, child);
      node = child.is_branch() ? child : place.node;  // A root's whole chain may have to go.
    } else if (merge_if_small(node)) {
      node = place.node;
    } else {
      break;
    }
  }
}

}  // namespace quadrille::detail
