// The skip quadtree (Eppstein, Goodrich and Sun): compressed quadtrees of ever smaller random
// samples, until one fits in a leaf. A cell that is a node in one layer is a node in those below,
// and such twins are linked, so a search takes a few steps in each layer.

#include "engine/node/tree_reader.hpp"
#include "engine/tree/grid_tree.hpp"
#include "engine/tree/layers.hpp"

#include <vector>

namespace quadrille::detail {
namespace {

class SkipQuadtree final : public GridTree, NodeObserver {
 public:
  SkipQuadtree(storage::WriteView& view, Descriptor& index) : GridTree(view, index) {
    editor().set_observer(this);
  }

  void insert(Row row) override {
    search(layout().position(row));
    const std::size_t height = std::min(height_of(index(), id_of(row)), layers());
    for (std::size_t layer = 0; layer < height; ++layer) {
      insert_below(ends_[layer], row);
      link_created(layer);
    }
    while (root(layers() - 1).is_node()) add_layer();
  }

  void erase(Row row) override {
    search(layout().position(row));
    // From the top, so that no node outlives its twin below.
    for (std::size_t layer = std::min(height_of(index(), id_of(row)), layers()); layer-- > 0;) {
      erase_below(ends_[layer], row);
    }
    while (layers() > 1 && !root(layers() - 2).is_node()) {
      editor().take(Slot::root(layers() - 1));
      index().roots.pop_back();
    }
  }

  bool sample_next_layer(std::size_t layer, Rows& rows) const override {
    if (rows.size() <= layout().capacity) return false;
    rows = rows.slice(0, rows.typed([&](auto items) {
      const auto stays = [&](Row row) { return height_of(index(), id_of(row)) <= layer + 1; };
      return static_cast<std::size_t>(std::remove_if(items.begin(), items.end(), stays) -
                                      items.begin());
    }));
    return true;
  }

  void build_locator(const Workspace& workspace) override {
    for (std::size_t layer = 1; layer < layers() && root(layer).is_branch(); ++layer) {
      if (!editor().node(root(layer)).down().is_empty()) return;
      const auto link = [&](Ref ref, Node /*node*/) {
        if (ref.is_branch()) link_to_twin(ref, layer);
      };
      for_each_node(view(), layout(), root(layer), link, workspace.relieve);
    }
  }

 private:
  [[nodiscard]] std::size_t layers() const { return index().roots.size(); }
  [[nodiscard]] Ref root(std::size_t layer) const { return index().roots[layer].ref; }

  /// The slot one layer down that covers the same room as `slot`.
  Slot slot_below(Slot slot, std::size_t layer) {
    return slot.is_root() ? Slot::root(layer - 1)
                          : Slot{editor().node(slot.node).down(), slot.index};
  }

  /// Notes where the way to `position` ends in each layer.
  void search(const Position& position) {
    ends_.resize(layers());
    Slot slot = Slot::root(layers() - 1);
    for (std::size_t layer = layers(); layer-- > 0;) {
      ends_[layer] = descend(slot, position);
      if (layer > 0) slot = slot_below(ends_[layer], layer);
    }
  }

  /// The node's parent must be linked already.
  void link_to_twin(Ref ref, std::size_t layer) {
    const Node node = editor().node(ref);
    const Level level = level_of(node);
    const Position anchor = anchor_of(node);
    Ref twin = editor().child(slot_below(node.parent(), layer));
    while (twin.is_branch() && level_of(editor().node(twin)) != level) {
      const Node above = editor().node(twin);
      twin = above.child(above.slot_for(anchor.data()));
    }
    if (!twin.is_branch()) editor().damaged(ref, "a node has no twin in the layer below");
    editor().edit(ref).down() = twin;
    editor().edit(twin).up() = ref;
  }

  void link_created(std::size_t layer) {
    for (const Ref ref : std::exchange(created_, {})) {
      if (layer > 0) link_to_twin(ref, layer);
    }
  }

  void add_layer() {
    const std::size_t layer = layers();
    Bucket records(layout().stride());
    for_each_leaf(
        root(layer - 1), [&](Ref ref) { return editor().node(ref).children(); },
        [&](Ref ref) { editor().read_leaf(ref, records); });
    Rows sample = records.rows();
    sample_next_layer(layer - 1, sample);
    index().roots.emplace_back();
    build(editor(), Slot::root(layer), {.rows = sample});
    link_created(layer);
  }

  void created(Ref ref) override {
    if (ref.is_branch()) created_.push_back(ref);
  }

  void moved(Ref /*from*/, Ref to) override {
    if (to.is_branch()) point_twins_at(to, to);
  }

  void released(Ref ref) override {
    if (ref.is_branch()) point_twins_at(ref, Ref());
  }

  void point_twins_at(Ref ref, Ref target) {
    const Node node = editor().node(ref);
    if (!node.down().is_empty()) editor().edit(node.down()).up() = target;
    if (!node.up().is_empty()) editor().edit(node.up()).down() = target;
  }

  std::vector<Slot> ends_;
  std::vector<Ref> created_;  ///< Parents first.
};

}  // namespace

std::unique_ptr<Tree> make_skip_quadtree(storage::WriteView& view, Descriptor& index) {
  return std::make_unique<SkipQuadtree>(view, index);
}

}  // namespace quadrille::detail
