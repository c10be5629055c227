#include "engine/access.hpp"
#include "engine/grid/cell.hpp"
#include "engine/query/region_scan.hpp"
#include "engine/transaction/open_index.hpp"

#include <quadrille/inspect.hpp>

#include <array>

namespace quadrille::detail {
namespace {

std::string_view label_of(const Layout& layout, std::size_t slot) {
  static constexpr std::array<std::string_view, 2> halves{"low", "high"};
  static constexpr std::array<std::string_view, 8> octants{"SWD", "SWU", "NWD", "NWU",
                                                           "SED", "SEU", "NED", "NEU"};
  return layout.is_binary()       ? halves[slot]
         : layout.dimensions == 2 ? quadrant_labels[slot]
                                  : octants[slot];
}

class TreeWalk {
 public:
  explicit TreeWalk(const Index& handle)
      : query_(Access::state(handle)), index_(query_.index().tree()), budget_(index_.view) {
    const Subtree& root = index_.descriptor.roots[0];
    add(root.ref, root.summary, 1, {}, whole_space(index_.layout().dimensions));
  }

  void run(const std::function<bool(const TreeItem&)>& visit) {
    while (!stack_.empty()) {
      Step step = std::move(stack_.back());
      stack_.pop_back();
      const std::size_t without_children = stack_.size();
      const Ref records = step.ref.is_branch() ? open_branch(step.ref, step.item) : step.ref;
      step.item.for_each_entry = [this, records](const auto& see) { for_each_entry(records, see); };
      if (!visit(step.item)) stack_.resize(without_children);
      query_.resume();
    }
  }

 private:
  struct Step {
    Ref ref;
    TreeItem item;
  };

  void add(Ref ref, const Summary& summary, std::size_t depth, std::string_view label,
           const Cell& cell) {
    if (ref.is_empty()) return;
    Step& step = stack_.emplace_back();
    step.ref = ref;
    step.item.is_leaf = !ref.is_branch();
    step.item.depth = depth;
    step.item.label = label;
    step.item.cell = cell;
    step.item.bounds = summary.box(index_.layout().dimensions);
    step.item.count = summary.count;
    step.item.page = static_cast<std::uint32_t>(ref.page());
  }

  /// Completes the item, adds its children, and returns its own records.
  Ref open_branch(Ref ref, TreeItem& item) {
    const Layout& layout = index_.layout();
    TreeReader reader(index_.view, layout, budget_);
    const Node node = reader.whole_node(ref);
    if (!layout.has_pivots()) item.cell = cell_of(node);
    item.split = Point(std::span(node.split(), layout.dimensions));
    if (layout.is_binary()) item.axis = node.header().axis;
    for (std::size_t slot = layout.fan_out; slot-- > 0;) {
      add(node.child(slot), node.summary(slot), item.depth + 1, label_of(layout, slot),
          child_cell(node, item.cell, slot));
    }
    return layout.has_pivots() ? node.child(layout.pivot_slot()) : Ref();
  }

  void for_each_entry(Ref ref, const std::function<bool(const Entry&)>& see) const {
    query_.resume();
    Entry entry;
    query_.for_each_entry(RegionScan(index_, everything(), ref), entry, see);
  }

  Interleaved query_;
  StoredIndex index_;
  VisitBudget budget_;
  std::vector<Step> stack_;
};

}  // namespace
}  // namespace quadrille::detail

void quadrille::walk_tree(const Index& index, const std::function<bool(const TreeItem&)>& visit) {
  detail::TreeWalk(index).run(visit);
}
