// The PR quadtree and octree: the grid with no level left out, which lets a hash table of its nodes
// locate a point by binary search over the levels (Har-Peled).

#include "engine/locate/level_hash.hpp"
#include "engine/node/tree_reader.hpp"
#include "engine/tree/grid_tree.hpp"

namespace quadrille::detail {
namespace {

class PrQuadtree final : public GridTree, NodeObserver {
 public:
  PrQuadtree(storage::WriteView& view, Descriptor& index)
      : GridTree(view, index), hash_(view.pages(), index) {
    editor().set_observer(this);
  }

  void build_locator(const Workspace& workspace) override {
    if (index().hash.entries != 0) return;
    const auto enter = [&](Ref ref, Node node) {
      if (is_hashed(node)) hash_.insert(level_key(node), ref);
    };
    for_each_node(view(), layout(), index().root(), enter, workspace.relieve);
  }

 private:
  void moved(Ref from, Ref to) override {
    const Node node = editor().node(to);
    if (!is_hashed(node)) return;
    if (from.is_draft()) {
      hash_.insert(level_key(node), to);
    } else {
      hash_.redirect(level_key(node), from, to);
    }
  }

  void released(Ref ref) override {
    const Node node = editor().node(ref);
    if (!ref.is_draft() && is_hashed(node)) hash_.erase(level_key(node), ref);
  }

  LevelHash hash_;
};

}  // namespace

std::unique_ptr<Tree> make_pr_quadtree(storage::WriteView& view, Descriptor& index) {
  return std::make_unique<PrQuadtree>(view, index);
}

}  // namespace quadrille::detail
