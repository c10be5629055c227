#include "engine/query/best_first.hpp"

#include "engine/node/tree_reader.hpp"
#include "engine/query/metric.hpp"
#include "engine/query/nearest.hpp"

#include <queue>

namespace quadrille::detail {
namespace {

/// Two queues: what is known only by its key, and what has its distance. The head of the second
/// is next once no key in the first could come before it.
template <class Metric>
class BestFirstSearch final : public BestFirst {
 public:
  BestFirstSearch(const StoredIndex& index, const Kernels& kernels, const Metric& metric,
                  double max_distance, const RegionTest& region)
      : view_(index.view),
        layout_(index.layout()),
        budget_(view_),
        kernels_(kernels),
        metric_(metric),
        region_(region),
        max_distance_(max_distance),
        bound_(Metric::key_ceiling(max_distance)) {
    keyed_.push({0, {index.descriptor.root(), whole, false}});
  }

  std::optional<Neighbor> next(double* row) override {
    TreeReader reader(view_, layout_, budget_);
    for (;; reader.unpin()) {
      if (!keyed_.empty() &&
          (measured_.empty() || keyed_.top().key <= measured_.top().key_ceiling)) {
        const Keyed head = keyed_.top();
        keyed_.pop();
        open(reader, head.item, head.key);
        continue;
      }
      if (measured_.empty()) return std::nullopt;
      const Measured head = measured_.top();
      measured_.pop();
      if (head.item.record == whole) {
        open(reader, head.item, 0);
        continue;
      }
      if (row != nullptr) reader.leaf_again(head.item.ref).copy_row(head.item.record, row);
      return head.neighbor;
    }
  }

 private:
  static constexpr std::uint32_t whole = UINT32_MAX;

  /// One record of a leaf, or a whole subtree.
  struct Item {
    Ref ref;
    std::uint32_t record;
    bool covered;
  };
  struct Keyed {
    double key;
    Item item;
    bool operator<(const Keyed& other) const { return key > other.key; }
  };
  struct Measured {
    Neighbor neighbor;  ///< For part of a pile, the best that it could hold.
    double key_ceiling;
    Item item;
    bool operator<(const Measured& other) const { return is_nearer(other.neighbor, neighbor); }
  };

  void open(TreeReader& reader, const Item& item, double key) {
    if (item.ref.is_node()) {
      open_node(reader.node(item.ref), item);
    } else if (item.record != whole) {
      const Leaf leaf = reader.leaf_again(item.ref);
      measure({leaf.id(item.record), metric_.distance(leaf.columns(), item.record, key)}, item);
    } else if (item.ref.is_leaf()) {
      open_leaf(reader.leaf(item.ref), item.covered);
    }
  }

  void open_node(Node node, const Item& item) {
    alignas(64) double keys[max_slots + 7];
    metric_.child_keys(node.bounds(), keys);
    const Verdict verdict = item.covered ? Verdict{~0U, ~0U} : region_.classify(node.bounds());
    for (std::size_t slot = 0; slot < layout_.slots; ++slot) {
      if ((verdict.touched >> slot & 1) == 0 || !(keys[slot] <= bound_)) continue;
      const Item child{node.child(slot), whole, (verdict.covered >> slot & 1) != 0};
      if (item.ref.is_pile() && pile_distances_are_exact(layout_)) {
        measure({node.least_id(slot), metric_.distance(node.bounds(), slot, keys[slot])}, child);
      } else {
        keyed_.push({keys[slot], child});
      }
    }
  }

  void open_leaf(const Leaf& leaf, bool covered) {
    alignas(64) double keys[padded_capacity];
    metric_.record_keys(leaf.columns(), keys);
    LeafMask mask = kernels_.at_most(keys, leaf.size(), bound_);
    if (!covered) {
      const LeafMask inside = region_.match(leaf.columns());
      for (std::size_t word = 0; word < mask.size(); ++word) mask[word] &= inside[word];
    }
    for_each_bit(mask, [&](std::size_t i) {
      keyed_.push({keys[i], {leaf.ref(), static_cast<std::uint32_t>(i), true}});
    });
  }

  void measure(const Neighbor& neighbor, const Item& item) {
    if (neighbor.distance <= max_distance_) {
      measured_.push({neighbor, Metric::key_ceiling(neighbor.distance), item});
    }
  }

  storage::View& view_;
  const Layout& layout_;
  VisitBudget budget_;
  const Kernels& kernels_;
  Metric metric_;
  const RegionTest& region_;
  double max_distance_;
  double bound_;
  std::priority_queue<Keyed> keyed_;
  std::priority_queue<Measured> measured_;
};

}  // namespace

std::unique_ptr<BestFirst> BestFirst::start(const StoredIndex& index, const Position& point,
                                            double max_distance, const RegionTest& region) {
  const Kernels& kernels = kernels_for(index.layout().dimensions);
  return with_metric(kernels, index.layout(), point,
                     [&]<class Metric>(const Metric& metric) -> std::unique_ptr<BestFirst> {
                       return std::make_unique<BestFirstSearch<Metric>>(index, kernels, metric,
                                                                        max_distance, region);
                     });
}

}  // namespace quadrille::detail
