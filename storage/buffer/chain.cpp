#include "storage/buffer/chain.hpp"

#include <unordered_set>

namespace quadrille::storage {

void walk_chain(View& view, PageNumber head, PageType type, std::size_t most_items,
                const std::function<bool(PageNumber, const Page&)>& visit) {
  PageReader reader(view);
  std::unordered_set<PageNumber> passed;
  for (PageNumber number = head; number != PageNumber::none; reader.unpin()) {
    const Page& page = reader.read(number);
    if (page.trailer.type != type || page.trailer.items > most_items) {
      view.damaged(number, type == PageType::catalog ? "it is not a page of the catalog"
                                                     : "it is not a page of the free list");
    }
    const PageNumber next = next_in_chain(page);
    if (!visit(number, page) || next == PageNumber::none) return;
    passed.insert(number);
    if (passed.contains(next)) view.damaged(number, "its chain of pages runs in a circle");
    number = next;
  }
}

}  // namespace quadrille::storage
