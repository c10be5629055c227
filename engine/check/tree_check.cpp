#include "engine/check/tree_check.hpp"

#include "engine/grid/cell.hpp"
#include "engine/node/tree_reader.hpp"
#include "engine/tree/kinds.hpp"

#include <algorithm>

namespace quadrille::detail {
namespace {

/// A subtree, and what its ancestors require of it.
struct Expectation {
  Ref ref;
  Slot parent;
  Summary summary;
  Cell cell;

  /// Of a branch here: on the grid, the coarsest that it may have; with pivots, its axis.
  Level level = {grid::top_exponent, 0};
  bool may_skip = true;

  /// At a pivot or in a pile, where every record must be.
  std::optional<Position> position = {};
  Id least_id = 0;
  Id greatest_id = UINT64_MAX;
};

class LayerCheck {
 public:
  LayerCheck(const StoredIndex& index, FaultLog& log, PageLedger& ledger,
             const std::function<void(PageNumber, Row)>& visit)
      : index_(index),
        layout_(index.layout()),
        kind_(traits_of(index.descriptor.options.kind)),
        log_(log),
        ledger_(ledger),
        visit_(visit) {}

  bool run(std::size_t layer) {
    const Subtree& root = index_.descriptor.roots[layer];
    stack_.push_back({root.ref, Slot::root(layer), root.summary, whole_space(layout_.dimensions)});
    bool complete = true;
    while (!stack_.empty()) {
      const Expectation next = stack_.back();
      stack_.pop_back();
      complete &= log_.attempt([&] { check(next); });
    }
    return complete;
  }

 private:
  void check(const Expectation& expected) {
    // Each item must name its parent, so no cycle gets past this.
    VisitBudget budget(index_.view);
    TreeReader reader(index_.view, layout_, budget);
    const Ref ref = expected.ref;
    if (ref.is_empty()) return compare_summary(expected, Summary());
    if (ref.is_draft()) reader.damaged(expected.parent.node, "it refers to a draft");
    if (ref.is_leaf()) return check_leaf(expected, reader.leaf(ref));

    const Node node = reader.whole_node(ref);
    if (node.parent() != expected.parent)
      reader.damaged(ref, "a node names another parent than the one that refers to it");
    ledger_.claim(ref.page(), PageType::node, index_.descriptor.number);
    compare_summary(expected, node.total());
    log_.expect(ref.offset() % layout_.node_size == 0 && node.header().stale == 0, ref.page(),
                "a node is out of place, or unfinished");
    if (layout_.is_raster()) {  // Its own rules are `check_raster`'s.
      for (std::size_t slot = 0; slot < layout_.slots; ++slot)
        stack_.push_back(below(expected, node, slot));
      return;
    }
    log_.expect(node.total().count > layout_.capacity, ref.page(),
                "a node's records would fit in a leaf");
    if (ref.is_pile()) return check_pile(expected, node);
    log_.expect(!expected.position, ref.page(), "a node divides records that must coincide");
    if (layout_.has_pivots()) return check_pivot(expected, node, reader);
    check_grid(expected, node);
  }

  void compare_summary(const Expectation& expected, const Summary& actual) {
    const PageNumber page =
        (expected.parent.is_root() ? expected.ref : expected.parent.node).page();
    if (expected.summary.count != actual.count) {
      log_.add(page, "a subtree's count is " + std::to_string(expected.summary.count) +
                         ", but it holds " + std::to_string(actual.count));
    }
    log_.expect(expected.summary.box(layout_.dimensions) == actual.box(layout_.dimensions), page,
                "a subtree's box is not the tight one around its records");
  }

  [[nodiscard]] bool belongs(const Expectation& expected, const double* position) const {
    for (std::size_t axis = 0; axis < layout_.dimensions; ++axis) {
      if (!(position[axis] >= expected.cell.min[axis] && position[axis] < expected.cell.max[axis]))
        return false;
    }
    return !expected.position || layout_.coincide(position, expected.position->data());
  }

  void check_leaf(const Expectation& expected, const Leaf& leaf) {
    const PageNumber page = expected.ref.page();
    ledger_.claim(page, PageType::leaf, index_.descriptor.number);
    const LeafHeader& header = leaf.header();
    log_.expect(header.parent() == expected.parent, page,
                "a leaf names another parent than the one that refers to it");
    log_.expect(header.records == leaf.size() &&
                    ((header.flags & LeafHeader::narrow) != 0) == leaf.ref().is_narrow(),
                page, "a leaf is of another size than its reference says");
    if (layout_.is_raster()) return compare_summary(expected, {.count = leaf.size()});
    Summary actual;
    RowBuffer words;
    const Row row(words.data(), layout_.stride());
    for (std::size_t i = 0; i < leaf.size(); ++i) {
      leaf.copy_row(i, words.data());
      actual.add(layout_, row);
      const Id id = id_of(row);
      if (!belongs(expected, layout_.position(row).data()) || id < expected.least_id ||
          id > expected.greatest_id) {
        log_.add(page, "record " + std::to_string(id) + " is on the wrong side of a split");
      }
      visit_(page, row);
    }
    compare_summary(expected, actual);
  }

  static Expectation below(const Expectation& expected, Node node, std::size_t slot) {
    Expectation child = expected;
    child.ref = node.child(slot);
    child.parent = {expected.ref, slot};
    child.summary = node.summary(slot);
    return child;
  }

  [[nodiscard]] Position split_of(Node node) const {
    Position split{};
    std::copy_n(node.split(), layout_.dimensions, split.begin());
    return split;
  }

  void check_pile(const Expectation& expected, Node node) {
    const PageNumber page = expected.ref.page();
    log_.expect(belongs(expected, node.split()), page, "a pile is on the wrong side of a split");
    const Id low_bits = (Id{1} << node.header().exponent) - 1;
    log_.expect((node.id_prefix() & (2 * low_bits + 1)) == 0 &&
                    node.least_id(0) >= expected.least_id &&
                    node.least_id(1) + low_bits <= expected.greatest_id,
                page, "a pile's ids are out of order");
    for (std::size_t slot = 0; slot < layout_.slots; ++slot) {
      log_.expect(node.child(slot).is_empty() == (slot > 1), page,
                  "a pile node has not two children");
      Expectation& child = stack_.emplace_back(below(expected, node, slot));
      child.position = split_of(node);
      child.least_id = node.least_id(slot);
      child.greatest_id = child.least_id + low_bits;
    }
  }

  void check_grid(const Expectation& expected, Node node) {
    const PageNumber page = expected.ref.page();
    const Level level = level_of(node);
    const Position anchor = anchor_of(node);
    log_.expect(grid_shape(layout_, level, anchor.data()).split == split_of(node), page,
                "a node does not split its cell at the centre");
    const Cell cell = cell_of(node);
    for (std::size_t axis = 0; axis < layout_.dimensions; ++axis) {
      log_.expect(
          cell.min[axis] >= expected.cell.min[axis] && cell.max[axis] <= expected.cell.max[axis],
          page, "a node's cell is on the wrong side of a split");
    }
    log_.expect(
        expected.may_skip ? !level.is_coarser_than(expected.level) : level == expected.level, page,
        "a node is at the wrong level");
    const auto children = node.children();
    const auto occupied = std::ssize(children) - std::ranges::count_if(children, &Ref::is_empty);
    log_.expect(
        occupied > 1 || (!expected.may_skip && std::ranges::any_of(children, &Ref::is_branch)),
        page, "a node has one child, where the child should stand in its place");
    for (std::size_t slot = 0; slot < layout_.slots; ++slot) {
      Expectation& child = stack_.emplace_back(below(expected, node, slot));
      child.cell = child_cell(node, cell, slot);
      child.level = level.finer(layout_);
      child.may_skip = kind_.split == KindTraits::Split::compressed_grid || level.is_top();
    }
  }

  void check_pivot(const Expectation& expected, Node node, TreeReader& reader) {
    const PageNumber page = expected.ref.page();
    log_.expect(node.header().axis == expected.level.axis, page, "a node splits the wrong axis");
    log_.expect(belongs(expected, node.split()), page, "a pivot is on the wrong side of a split");
    log_.expect(!layout_.is_binary() || !node.child(layout_.pivot_slot()).is_empty(), page,
                "a k-d node has no record at its pivot");
    for (std::size_t slot = 0; slot < layout_.slots; ++slot) {
      Expectation& child = stack_.emplace_back(below(expected, node, slot));
      child.cell = child_cell(node, expected.cell, slot);
      child.level = expected.level.finer(layout_);
      if (slot == layout_.pivot_slot()) child.position = split_of(node);
    }
    log_.expect(!has_stray(node, reader), page, "a record at a pivot is not with that pivot");
  }

  /// A cell is closed below, so the last child's cell includes the pivot, but must have nothing
  /// there.
  bool has_stray(Node owner, TreeReader& reader) const {
    const double* pivot = owner.split();
    Node node = owner;
    for (std::size_t slot = layout_.fan_out - 1;; slot = node.slot_for(pivot)) {
      const Columns bounds = node.bounds();
      for (std::size_t axis = 0; axis < layout_.dimensions; ++axis) {
        if (pivot[axis] < bounds.low(axis, slot) || pivot[axis] > bounds.high(axis, slot))
          return false;
      }
      const Ref ref = node.child(slot);
      if (ref.is_branch()) {
        node = reader.whole_node(ref);
        continue;
      }
      if (!ref.is_leaf()) return ref.is_pile();
      const Leaf leaf = reader.leaf(ref);
      RowBuffer row;
      for (std::size_t i = 0; i < leaf.size(); ++i) {
        leaf.copy_row(i, row.data());
        if (layout_.coincide(row.data(), pivot)) return true;
      }
      return false;
    }
  }

  StoredIndex index_;
  const Layout& layout_;
  const KindTraits& kind_;
  FaultLog& log_;
  PageLedger& ledger_;
  const std::function<void(PageNumber, Row)>& visit_;
  std::vector<Expectation> stack_;
};

}  // namespace

bool check_layer(const StoredIndex& index, std::size_t layer, FaultLog& log, PageLedger& ledger,
                 const std::function<void(PageNumber, Row)>& visit) {
  return LayerCheck(index, log, ledger, visit).run(layer);
}

}  // namespace quadrille::detail
