#include "engine/tree/pile.hpp"

#include <algorithm>
#include <bit>

namespace quadrille::detail {
namespace {

int highest_difference(Id a, Id b) { return 63 - std::countl_zero(a ^ b); }

NodeShape pile_shape(const Layout& layout, const double* position, Id a, Id b) {
  const int bit = highest_difference(a, b);
  NodeShape shape{.role = Role::pile, .exponent = bit, .id_prefix = a & ~Id{1} << bit};
  std::copy_n(position, layout.dimensions, shape.split.begin());
  return shape;
}

}  // namespace

bool all_coincide(const Layout& layout, Rows rows) {
  // From the end, where rows that are already in order differ at once.
  const Position first = layout.position(rows.front());
  for (std::size_t i = rows.size(); i-- > 1;) {
    if (!layout.coincide(first.data(), layout.position(rows[i]).data())) return false;
  }
  return true;
}

Division divide_pile(const Layout& layout, const Part& part) {
  const Rows rows = part.rows;
  if (!part.piled) {
    rows.typed([](auto items) {
      const auto by_id = [](Row a, Row b) { return id_of(a) < id_of(b); };
      if (!std::is_sorted(items.begin(), items.end(), by_id)) {
        std::sort(items.begin(), items.end(), by_id);
      }
    });
  }
  Division division;
  division.shape = pile_shape(layout, layout.position(rows.front()).data(), id_of(rows.front()),
                              id_of(rows.back()));
  const int bit = division.shape.exponent;
  const std::size_t low =
      rows.partition_point([&](Row row) { return (id_of(row) >> bit & 1) == 0; });
  division.parts[0] = {.rows = rows.slice(0, low), .piled = true};
  division.parts[1] = {.rows = rows.slice(low, rows.size()), .piled = true};
  return division;
}

Slot make_way_in_pile(Editor& editor, Slot slot, Id id) {
  for (Ref ref = editor.child(slot); ref.is_pile(); ref = editor.child(slot)) {
    const Node node = editor.node(ref);
    const Id prefix = node.id_prefix();
    if (highest_difference(id, prefix) > node.header().exponent) {
      const Ref fork =
          editor.create_node(slot, pile_shape(editor.layout(), node.split(), id, prefix));
      editor.attach({fork, editor.node(fork).slot_for(prefix)}, ref);
      return {fork, editor.node(fork).slot_for(id)};
    }
    slot = {ref, node.slot_for(id)};
  }
  return slot;
}

}  // namespace quadrille::detail
