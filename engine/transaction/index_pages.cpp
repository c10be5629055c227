#include "engine/transaction/index_pages.hpp"

#include "engine/locate/level_hash.hpp"
#include "engine/node/tree_reader.hpp"

#include <vector>

namespace quadrille::detail {

void for_each_layer_page(const StoredIndex& index, std::size_t layer, const PageVisitor& visit) {
  const Ref root = index.descriptor.roots[layer].ref;
  if (root.is_leaf()) visit(root.page(), PageType::leaf);
  for_each_node(index.view, index.layout(), root, [&](Ref ref, Node node) {
    visit(ref.page(), PageType::node);
    for (const Ref child : node.children()) {
      if (child.is_leaf()) visit(child.page(), PageType::leaf);
    }
  });
}

void for_each_locator_page(const StoredIndex& index, const PageVisitor& visit) {
  const Descriptor& descriptor = index.descriptor;
  descriptor.hash.buckets.for_each_page(index.view, [&](PageNumber page, bool is_directory) {
    if (is_directory) visit(page, PageType::directory);
  });
  for_each_hash_page(index.view, descriptor.hash,
                     [&](PageNumber page, const Page& /*bytes*/) { visit(page, PageType::hash); });
  descriptor.fingers.pages.for_each_page(index.view, [&](PageNumber page, bool is_directory) {
    visit(page, is_directory ? PageType::directory : PageType::finger);
  });
}

void free_index(storage::WriteView& view, const Descriptor& index) {
  std::vector<bool> used(view.page_limit());
  const auto note = [&](PageNumber page, PageType /*type*/) {
    const auto number = static_cast<std::size_t>(page);
    if (number >= used.size()) view.damaged(page, "the file has no such page");
    used[number] = true;
  };
  for (std::size_t layer = 0; layer < index.roots.size(); ++layer) {
    for_each_layer_page({view, index}, layer, note);
  }
  for_each_locator_page({view, index}, note);
  for (std::size_t number = 0; number < used.size(); ++number) {
    if (used[number]) view.pages().free(static_cast<PageNumber>(number));
  }
  view.erase_blocks(index.number);
}

}  // namespace quadrille::detail
