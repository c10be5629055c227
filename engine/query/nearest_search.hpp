// The k nearest records by branch and bound, written once over a metric.
#pragma once

#include "engine/node/tree_reader.hpp"
#include "engine/query/metric.hpp"
#include "engine/query/nearest.hpp"
#include "engine/query/prefetch.hpp"
#include "engine/query/small_stack.hpp"

#include <algorithm>
#include <vector>

namespace quadrille::detail {

/// The best `k` so far: in order while `k` is small, and in a heap otherwise.
class Candidates {
 public:
  Candidates(std::vector<Neighbor>& best, std::size_t k, double max_distance)
      : best_(best), k_(k), worst_{UINT64_MAX, max_distance} {
    best_.clear();
  }

  [[nodiscard]] std::size_t wanted() const { return k_; }
  [[nodiscard]] bool full() const { return best_.size() == k_; }

  /// What a record may not exceed.
  [[nodiscard]] const Neighbor& worst() const { return worst_; }

  void offer(const Neighbor& candidate) {
    if (is_nearer(worst_, candidate)) return;
    if (k_ > most_kept_in_order) return add_to_heap(candidate);
    if (!full()) best_.push_back(candidate);
    std::size_t i = best_.size() - 1;
    for (; i > 0 && is_nearer(candidate, best_[i - 1]); --i) best_[i] = best_[i - 1];
    best_[i] = candidate;
    if (full()) worst_ = best_.back();
  }

  void finish() {
    if (k_ > most_kept_in_order) std::ranges::sort(best_, order);
  }

 private:
  static constexpr std::size_t most_kept_in_order = 64;
  static constexpr auto order = [](const Neighbor& a, const Neighbor& b) {
    return is_nearer(a, b);
  };

  [[gnu::noinline]] void add_to_heap(const Neighbor& candidate) {
    if (full()) {
      std::ranges::pop_heap(best_, order);
      best_.pop_back();
    }
    best_.push_back(candidate);
    std::ranges::push_heap(best_, order);
    if (full()) worst_ = best_.front();
  }

  std::vector<Neighbor>& best_;
  std::size_t k_;
  Neighbor worst_;
};

template <class Metric>
class NearestSearch {
 public:
  NearestSearch(const StoredIndex& index, const Metric& metric, Candidates& candidates)
      : budget_(index.view),
        reader_(index.view, index.layout(), budget_),
        metric_(metric),
        candidates_(candidates),
        bound_(Metric::key_ceiling(candidates.worst().distance)) {}

  void run(Ref root) {
    Pending next{0, layout().boxes ? root : follow_splits(root)};
    while (true) {
      while (next.ref.is_branch()) next = step_down(next);
      if (next.ref.is_leaf()) scan(next.ref);
      if (next.ref.is_pile()) scan_pile(next.ref);
      reader_.unpin();
      do {
        if (stack_.empty()) return;
        next = stack_.pop();
      } while (next.key > bound_);
    }
  }

 private:
  struct Pending {
    double key;
    Ref ref;
    std::size_t searched = max_slots;  ///< A slot of the node that has been seen to.
  };

  [[nodiscard]] const Layout& layout() const { return metric_.layout(); }
  Node next_node(Ref ref) { return {layout(), reader_.next_node(ref).bytes()}; }

  /// Goes to the point's own cell, which needs none of the children's boxes. Most nodes on the way
  /// never need them, since their splits prove to be farther than the neighbours.
  Ref follow_splits(Ref ref) {
    for (Lookahead lookahead; ref.is_branch();) {
      const Node node = next_node(ref);
      lookahead.step(ref, node);
      const double* split = node.split();
      const std::size_t axis = node.axis();
      const std::size_t child = child_towards(layout(), split, axis, metric_.point());
      double key = metric_.key_beyond(axis, split[axis]);
      for (std::size_t other = layout().is_binary() ? 0 : layout().dimensions - 1; other > 0;
           --other) {
        key = std::min(key, metric_.key_beyond(other, split[other]));
      }
      stack_.make_room(1);
      stack_.push({key, ref, child});
      ref = node.child(child);
      if (!ref.is_branch()) prefetch(node.bytes(), layout().children_offset());
    }
    return ref;
  }

  /// Returns the nearest child, and leaves the others for later.
  Pending step_down(const Pending& pending) {
    const Node node = next_node(pending.ref);
    const std::size_t slots = layout().slots;
    const Ref* children = node.children().data();
    __builtin_prefetch(children + slots - 1);
    alignas(64) double keys[max_slots + 7];
    metric_.child_keys(node.bounds(), keys);
    keys[pending.searched] = infinity;
    std::size_t best = 0;
    double least = keys[0];
    for (std::size_t i = 1; i < slots; ++i) {
      best = keys[i] < least ? i : best;
      least = std::min(least, keys[i]);
    }
    if (!(least <= bound_)) return {};
    stack_.make_room(slots);
    for (std::size_t i = 0; i < slots; ++i) {
      stack_.push_if((keys[i] <= bound_) & (i != best), {keys[i], children[i]});
    }
    return {least, children[best]};
  }

  void scan(Ref ref) {
    const Leaf leaf(layout(), reader_.page_of_leaf(ref), ref);
    prefetch(leaf.bytes().data(), leaf.bytes().size());
    const Columns records = leaf.columns();
    alignas(64) double keys[padded_capacity];
    metric_.record_keys(records, keys);
    double bound = bound_;
    if (!candidates_.full() || candidates_.wanted() == 1) {
      bound = std::min(
          bound, metric_.ties_up_to(metric_.bound_kth(keys, records.size, candidates_.wanted())));
    }
    const double worst = candidates_.worst().distance;
    for_each_bit(metric_.at_most(keys, records.size, bound), [&](std::size_t i) {
      candidates_.offer({leaf.id(i), metric_.distance(records, i, keys[i])});
    });
    if (candidates_.worst().distance != worst)
      bound_ = Metric::key_ceiling(candidates_.worst().distance);
  }

  /// In id order, so that among equal distances it can stop at the first id that is too great.
  [[gnu::noinline]] void scan_pile(Ref pile) {
    std::vector<std::pair<Ref, Neighbor>> rest{{pile, {}}};
    while (!rest.empty()) {
      const auto [ref, best_possible] = rest.back();
      rest.pop_back();
      reader_.unpin();
      if (is_nearer(candidates_.worst(), best_possible)) continue;
      if (ref.is_leaf()) scan(ref);
      if (!ref.is_node()) continue;
      const Node node = reader_.node(ref);
      alignas(64) double keys[max_slots + 7];
      metric_.child_keys(node.bounds(), keys);
      for (const std::size_t slot : {1, 0}) {
        if (keys[slot] > bound_) continue;
        const double distance = pile_distances_are_exact(reader_.layout())
                                    ? metric_.distance(node.bounds(), slot, keys[slot])
                                    : 0;
        rest.emplace_back(node.child(slot), Neighbor{node.least_id(slot), distance});
      }
    }
  }

  VisitBudget budget_;
  TreeReader reader_;
  const Metric& metric_;
  Candidates& candidates_;
  double bound_;  ///< No greater key can improve on the candidates.
  SmallStack<Pending> stack_;
};

}  // namespace quadrille::detail
