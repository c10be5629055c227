// The compressed quadtree (Har-Peled): the grid without the nodes that have one child. Its height
// can be linear, so it keeps a finger tree, which is static and rebuilt once enough has changed.

#include "engine/locate/finger_tree.hpp"
#include "engine/tree/grid_tree.hpp"

namespace quadrille::detail {
namespace {

class CompressedQuadtree final : public GridTree {
 public:
  using GridTree::GridTree;

  void insert(Row row) override {
    discard_fingers();
    GridTree::insert(row);
  }

  void erase(Row row) override {
    discard_fingers();
    GridTree::erase(row);
  }

  void build_locator(const Workspace& workspace) override {
    if (index().fingers.pages.size == 0) build_finger_tree(view(), index(), workspace);
  }

  [[nodiscard]] bool locator_is_due() const override {
    return index().fingers.changes > index().count() / 8;
  }

 private:
  void discard_fingers() {
    FingerTreeState& fingers = index().fingers;
    while (fingers.pages.size != 0) fingers.pages.pop_back(view().pages());
    ++fingers.changes;
  }
};

}  // namespace

std::unique_ptr<Tree> make_compressed_quadtree(storage::WriteView& view, Descriptor& index) {
  return std::make_unique<CompressedQuadtree>(view, index);
}

}  // namespace quadrille::detail
