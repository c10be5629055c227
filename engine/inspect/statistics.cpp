#include "engine/access.hpp"
#include "engine/node/tree_reader.hpp"
#include "engine/transaction/index_pages.hpp"
#include "engine/transaction/open_index.hpp"

#include <quadrille/inspect.hpp>

namespace quadrille::detail {
namespace {

void count_at_depth(IndexStatistics& result, std::size_t depth, std::uint64_t count,
                    std::uint64_t total) {
  result.height = std::max(result.height, depth);
  result.records_at_depth.resize(result.height);
  result.records_at_depth[depth - 1] += count;
  result.mean_depth +=
      static_cast<double>(depth) * static_cast<double>(count) / static_cast<double>(total);
}

void measure_shape(const StoredIndex& index, IndexStatistics& result) {
  const Layout& layout = index.layout();
  const auto add_records = [&](std::size_t depth, std::uint64_t count) {
    count_at_depth(result, depth, count, index.descriptor.count());
  };
  struct Step {
    Ref ref;
    std::size_t depth;
    std::uint64_t count;
  };
  VisitBudget budget(index.view);
  for (std::vector<Step> stack{{index.descriptor.root(), 1, index.descriptor.count()}};
       !stack.empty();) {
    const Step step = stack.back();
    stack.pop_back();
    if (step.ref.is_branch()) {
      ++result.nodes;
      TreeReader reader(index.view, layout, budget);
      const Node node = reader.node(step.ref);
      add_records(step.depth, layout.has_pivots() ? node.count(layout.pivot_slot()) : 0);
      for (std::size_t slot = 0; slot < layout.fan_out; ++slot)
        stack.push_back({node.child(slot), step.depth + 1, node.count(slot)});
    } else if (!step.ref.is_empty()) {
      ++result.leaves;
      add_records(step.depth, step.count);
    }
  }
}

void measure_pages(const StoredIndex& index, IndexStatistics& result) {
  std::vector<bool> seen(index.view.page_limit());
  const auto add_once = [&](PageNumber page, std::uint64_t& bytes) {
    const auto number = static_cast<std::size_t>(page);
    if (number >= seen.size()) index.view.damaged(page, "the file has no such page");
    if (!seen[number]) bytes += storage::page_size;
    seen[number] = true;
  };
  for_each_layer_page(index, 0, [&](PageNumber page, PageType type) {
    add_once(page, type == PageType::node ? result.node_bytes : result.leaf_bytes);
  });
  const auto add_to_locator = [&](PageNumber page, PageType /*type*/) {
    add_once(page, result.locator_bytes);
  };
  for (std::size_t layer = 1; layer < result.layers; ++layer)
    for_each_layer_page(index, layer, add_to_locator);
  for_each_locator_page(index, add_to_locator);

  std::uint64_t used = 0;
  const auto add_leaf = [&](Ref ref) { used += ref.is_leaf() ? index.layout().leaf_size(ref) : 0; };
  add_leaf(index.descriptor.root());
  for_each_node(index.view, index.layout(), index.descriptor.root(),
                [&](Ref /*ref*/, Node node) { std::ranges::for_each(node.children(), add_leaf); });
  if (used > 0) result.fill = static_cast<double>(used) / static_cast<double>(result.leaf_bytes);
}

}  // namespace
}  // namespace quadrille::detail

quadrille::IndexStatistics quadrille::statistics(const Index& index) {
  const detail::OpenIndex& open = *detail::Access::state(index);
  IndexStatistics result;
  for (detail::BlockScanner blocks(open.blocks()); const auto packed = blocks.next_packed();) {
    result.record_bytes += packed->size();
  }
  const detail::StoredIndex stored = open.tree();
  result.layers = stored.descriptor.roots.size();
  detail::measure_shape(stored, result);
  detail::measure_pages(stored, result);
  return result;
}

quadrille::IndexStatistics quadrille::statistics(const Raster& raster) {
  const detail::StoredIndex stored = detail::Access::state(raster)->tree();
  const RasterOptions& options = stored.descriptor.raster;
  const std::uint64_t cells = std::uint64_t{options.width} * options.height;
  IndexStatistics result;
  walk_tree(raster, [&](const TreeItem& item) {
    ++(item.is_leaf ? result.leaves : result.nodes);
    if (item.is_leaf) detail::count_at_depth(result, item.depth, item.count, cells);
    return true;
  });
  detail::measure_pages(stored, result);
  return result;
}
