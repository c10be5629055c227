// The bintree (Knowlton; Samet): the grid, halved along one axis at a time. Its layout has two
// children a node, and `GridTree` needs to know no more.

#include "engine/tree/grid_tree.hpp"

namespace quadrille::detail {

std::unique_ptr<Tree> make_bintree(storage::WriteView& view, Descriptor& index) {
  return std::make_unique<GridTree>(view, index);
}

}  // namespace quadrille::detail
