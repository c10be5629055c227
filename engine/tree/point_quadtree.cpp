// The point quadtree (Finkel and Bentley): a pivot splits every axis at once.

#include "engine/tree/pivot_tree.hpp"

namespace quadrille::detail {
namespace {

class PointQuadtree final : public PivotTree {
 public:
  using PivotTree::PivotTree;

 private:
  /// No other record can take a pivot's place without moving many between quadrants. The split
  /// stays without its record until the subtree is small, or has changed enough to pay for a
  /// rebuild.
  Ref pivot_erased(Ref node) override { return node; }
};

}  // namespace

std::unique_ptr<Tree> make_point_quadtree(storage::WriteView& view, Descriptor& index) {
  return std::make_unique<PointQuadtree>(view, index);
}

}  // namespace quadrille::detail
