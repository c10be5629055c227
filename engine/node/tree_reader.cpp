#include "engine/node/tree_reader.hpp"

#include "engine/geometry/grid.hpp"

namespace quadrille::detail {

Node TreeReader::whole_node(Ref ref) {
  const Node result = node(ref);
  const NodeHeader& header = result.header();
  bool sound = ref.is_node() && header.axis < (layout_.is_binary() ? layout_.dimensions : 1);
  if (ref.is_pile()) {
    sound = sound && header.role == Role::pile && header.exponent >= 0 && header.exponent < 64;
  } else if (layout_.has_pivots()) {
    sound = sound && header.role == Role::pivot;
  } else {
    sound = sound && header.role == Role::grid && header.exponent > grid::finest_exponent &&
            header.exponent <= grid::top_exponent;
  }
  if (!sound) damaged(ref, "a reference leads to no node of this tree");
  return result;
}

}  // namespace quadrille::detail
