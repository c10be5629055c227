// Point location. Each method finds the deepest node that contains the point; the rest is shared.

#include "engine/query/locate.hpp"

#include "engine/grid/cell.hpp"
#include "engine/index/refuse.hpp"
#include "engine/locate/finger_tree.hpp"
#include "engine/locate/level_hash.hpp"
#include "engine/tree/kinds.hpp"

#include <optional>
#include <utility>

namespace quadrille::detail {
namespace {

/// The top of a tree is in the cache and a locator is not, so descent wins while it is this short.
constexpr std::size_t most_descent_steps = 32;

class Locator {
 public:
  Locator(const StoredIndex& index, const Position& position)
      : index_(index.descriptor),
        budget_(index.view),
        reader_(index.view, index.layout(), budget_),
        position_(position.data()) {
    location_.cell = whole_space(index.layout().dimensions);
  }

  Location run(LocateMethod method, LocateMethod own) {
    if (own == LocateMethod::finger && index_.fingers.changes != 0) own = LocateMethod::descent;
    Ref deepest;
    if (own == LocateMethod::descent || method == LocateMethod::descent) {
      deepest = *descend(Ref(), 0, SIZE_MAX);
    } else if (const auto quick = descend(Ref(), 0, method == own ? 0 : most_descent_steps)) {
      deepest = *quick;
    } else {
      location_.method = own;
      location_.probes = 0;
      deepest = by_locator(own);
    }
    if (own == method) location_.method = own;
    finish(deepest);
    return std::move(location_);
  }

 private:
  Ref next_after(Ref ref, std::size_t layer) {
    if (ref.is_empty()) return index_.roots[layer].ref;
    const Node node = reader_.whole_node(ref);
    return node.child(node.slot_for(position_));
  }

  /// From `deepest`, or from the root of `layer` if that is empty. Nothing if the steps run out.
  std::optional<Ref> descend(Ref deepest, std::size_t layer, std::size_t steps) {
    const Layout& layout = index_.layout;
    Level adjacent;  // A node of this level fills its slot, so it needs no test.
    for (Ref next = next_after(deepest, layer); next.is_branch(); ++location_.probes) {
      if (steps-- == 0) return std::nullopt;
      reader_.unpin();
      const Node node = reader_.whole_node(next);
      if (!layout.has_pivots() && level_of(node) != adjacent && !cell_contains(node, position_)) {
        ++location_.probes;
        break;
      }
      const std::size_t slot = node.slot_for(position_);
      if (layout.has_pivots()) location_.cell = child_cell(node, location_.cell, slot);
      adjacent = level_of(node).finer(layout);
      deepest = std::exchange(next, node.child(slot));
    }
    return deepest;
  }

  Ref by_locator(LocateMethod method) {
    if (method == LocateMethod::finger) {
      return search_fingers(reader_, index_.fingers, position_, location_.probes);
    }
    if (method == LocateMethod::hash) {
      const Ref found = search_levels(reader_, index_.hash, position_, location_.probes);
      return found.is_empty() && !is_hashed(reader_.whole_node(index_.root())) ? index_.root()
                                                                               : found;
    }
    Ref deepest;
    for (std::size_t layer = index_.roots.size(); layer-- > 0;) {
      deepest =
          *descend(deepest.is_empty() ? deepest : reader_.node(deepest).down(), layer, SIZE_MAX);
    }
    return deepest;
  }

  void finish(Ref deepest) {
    if (!deepest.is_empty() && !index_.layout.has_pivots()) {
      const Node node = reader_.whole_node(deepest);
      location_.cell = child_cell(node, cell_of(node), node.slot_for(position_));
    }
    const Ref below = next_after(deepest, 0);
    if (below.is_branch()) {
      location_.hole = cell_of(reader_.whole_node(below));
      return;
    }
    for_each_leaf(reader_, below, [&ids = location_.ids](const Leaf& leaf) {
      const std::size_t start = ids.size();
      ids.resize(start + leaf.size());
      for (std::size_t i = 0; i < leaf.size(); ++i) ids[start + i] = leaf.id(i);
    });
  }

  const Descriptor& index_;
  VisitBudget budget_;
  TreeReader reader_;
  const double* position_;
  Location location_;
};

}  // namespace

Location locate(const StoredIndex& index, const Position& position, LocateMethod method) {
  const KindTraits& kind = traits_of(index.descriptor.options.kind);
  if (method != LocateMethod::automatic && method != LocateMethod::descent &&
      method != kind.locator) {
    const std::string other = kind.locator == LocateMethod::descent
                                  ? " only"
                                  : " and " + std::string(to_string(kind.locator));
    refuse(index.view.path(), "a " + std::string(kind.name) + " index cannot locate by " +
                                  std::string(to_string(method)) + "; it has descent" + other);
  }
  return Locator(index, position).run(method, kind.locator);
}

}  // namespace quadrille::detail
