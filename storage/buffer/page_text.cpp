#include "storage/buffer/page_text.hpp"

#include "storage/buffer/chain.hpp"
#include "storage/buffer/free_list.hpp"

#include <algorithm>

namespace quadrille::storage {

std::size_t describe_own_page(const Page& page, std::vector<std::string>* lines) {
  const bool is_catalog = page.trailer.type == PageType::catalog;
  if (!is_catalog && page.trailer.type != PageType::free_list) return 0;
  const std::size_t start = is_catalog ? sizeof(PageNumber) : sizeof(PageRange);
  const std::size_t item_size = is_catalog ? 1 : sizeof(PageRange);
  const std::size_t items =
      std::min<std::size_t>(page.trailer.items, (page_body_size - start) / item_size);
  if (lines != nullptr) {
    const PageNumber next = next_in_chain(page);
    lines->push_back("next: " + (next == PageNumber::none ? "none" : to_string(next)));
    if (is_catalog) lines->push_back(std::to_string(items) + " bytes of the catalog");
    for (const PageRange& range : std::span(page.at<PageRange>(start), is_catalog ? 0 : items)) {
      lines->push_back("pages " + std::to_string(range.first) + " to " +
                       std::to_string(range.last()) + " are free");
    }
  }
  return start + items * item_size;
}

}  // namespace quadrille::storage
