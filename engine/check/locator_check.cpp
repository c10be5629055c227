#include "engine/check/locator_check.hpp"

#include "engine/locate/finger_tree.hpp"
#include "engine/locate/level_hash.hpp"
#include "engine/tree/kinds.hpp"

#include <bit>

namespace quadrille::detail {
namespace {

/// Calls `visit(ref, node, reader)` for each branch of a layer, and returns their number.
template <class Visit>
std::uint64_t for_each_branch(const StoredIndex& index, std::size_t layer, FaultLog& log,
                              Visit visit) {
  std::uint64_t branches = 0;
  for_each_node(index.view, index.layout(), index.descriptor.roots[layer].ref,
                [&](Ref ref, Node node) {
                  if (!ref.is_branch()) return;
                  ++branches;
                  VisitBudget budget(index.view);
                  TreeReader reader(index.view, index.layout(), budget);
                  log.attempt([&] { visit(ref, node, reader); });
                });
  return branches;
}

void check_level_hash(const StoredIndex& index, FaultLog& log) {
  const LevelHashState& table = index.descriptor.hash;
  LevelHashState::Levels levels;
  std::uint64_t nodes = 0;
  for_each_branch(index, 0, log, [&](Ref ref, Node node, TreeReader& reader) {
    if (!is_hashed(node)) return;
    ++nodes;
    ++levels[level_key(node).level];
    log.expect(
        find_in_level_hash(reader, table, node.header().exponent, anchor_of(node).data()) == ref,
        ref.page(), "the level hash does not lead to one of its nodes");
  });
  std::uint64_t entries = 0;
  for_each_hash_page(index.view, table, [&](PageNumber /*number*/, const Page& page) {
    entries += page.trailer.items;
  });
  log.expect(entries == nodes && table.entries == nodes, table.buckets.root,
             "the level hash has not as many entries as the tree has nodes");
  log.expect(levels == table.levels, table.buckets.root,
             "the level hash's counts by level are wrong");
}

void check_fingers(const StoredIndex& index, FaultLog& log) {
  const FingerTreeState& fingers = index.descriptor.fingers;
  if (fingers.changes != 0 || !index.descriptor.root().is_branch()) {
    log.expect(fingers.pages.size == 0, fingers.pages.root,
               "a finger tree is kept that is not in use");
    return;
  }
  std::size_t most_steps = 0;
  std::uint64_t links = 1;
  const std::uint64_t nodes =
      for_each_branch(index, 0, log, [&](Ref ref, Node node, TreeReader& reader) {
        const Position anchor = anchor_of(node);
        Finger finger = read_finger(reader, fingers, 0);
        std::size_t steps = 1;
        for (; finger.node != ref && steps <= 64; ++steps) {
          const Node separator = reader.whole_node(finger.node);
          const bool under = level_of(separator).is_coarser_than(level_of(node)) &&
                             cell_contains(separator, anchor.data());
          finger =
              read_finger(reader, fingers,
                          under ? finger.below[separator.slot_for(anchor.data())] : finger.outside);
        }
        if (!log.expect(finger.node == ref, ref.page(),
                        "the finger tree does not lead to one of its nodes"))
          return;
        most_steps = std::max(most_steps, steps);
        links += finger.outside != 0 ? 1 : 0;
        for (std::size_t slot = 0; slot < index.layout().fan_out; ++slot)
          links += finger.below[slot] != 0 ? 1 : 0;
      });
  log.expect(links == nodes, fingers.pages.root,
             "the finger tree has not one finger for each node");
  log.expect(most_steps <= static_cast<std::size_t>(std::bit_width(nodes)), fingers.pages.root,
             "the finger tree is out of balance");
}

void check_layers(const StoredIndex& index, FaultLog& log) {
  const std::vector<Subtree>& roots = index.descriptor.roots;
  std::uint64_t linked_from_below = 0;
  for (std::size_t layer = 0; layer < roots.size(); ++layer) {
    const PageNumber root_page = roots[layer].ref.page();
    log.expect(roots[layer].ref.is_node() == (layer + 1 < roots.size()), root_page,
               "the layers do not end with the first that fits in a leaf");
    std::uint64_t links_up = 0;
    const std::uint64_t nodes =
        for_each_branch(index, layer, log, [&](Ref ref, Node node, TreeReader& reader) {
          const auto is_twin = [&](Ref other, bool upwards) {
            if (!other.is_branch()) return false;
            const Node twin = reader.whole_node(other);
            return cell_of(twin) == cell_of(node) && (upwards ? twin.down() : twin.up()) == ref;
          };
          links_up += node.up().is_empty() ? 0 : 1;
          log.expect(node.up().is_empty() || is_twin(node.up(), true), ref.page(),
                     "a node's link up is not to its twin");
          log.expect(layer == 0 ? node.down().is_empty() : is_twin(node.down(), false), ref.page(),
                     "a node's link down is not to its twin");
        });
    log.expect(layer == 0 || nodes == linked_from_below, root_page,
               "a layer's nodes are not all linked from the one below");
    linked_from_below = links_up;
  }
}

}  // namespace

void check_locator(const StoredIndex& index, FaultLog& log) {
  const LocateMethod locator = traits_of(index.descriptor.options.kind).locator;
  if (locator == LocateMethod::hash) check_level_hash(index, log);
  if (locator == LocateMethod::finger) check_fingers(index, log);
  if (locator == LocateMethod::skip) check_layers(index, log);
}

}  // namespace quadrille::detail
