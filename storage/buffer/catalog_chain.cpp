#include "storage/buffer/catalog_chain.hpp"

#include "storage/buffer/chain.hpp"

#include <algorithm>
#include <cstring>

namespace quadrille::storage {
namespace {

constexpr std::size_t catalog_offset = sizeof(PageNumber);
constexpr std::size_t catalog_bytes_per_page = page_body_size - catalog_offset;

}  // namespace

CatalogChain read_catalog_chain(View& view, PageNumber head) {
  CatalogChain chain;
  walk_chain(view, head, PageType::catalog, catalog_bytes_per_page,
             [&](PageNumber number, const Page& page) {
               const std::byte* start = page.body + catalog_offset;
               chain.pages.push_back(number);
               chain.bytes.insert(chain.bytes.end(), start, start + page.trailer.items);
               return true;
             });
  return chain;
}

PageNumber write_catalog_chain(WriteView& view, PageNumber head, Bytes catalog) {
  PageArena& arena = view.pages();
  std::vector<PageNumber> pages = read_catalog_chain(view, head).pages;
  const std::size_t needed = (catalog.size() + catalog_bytes_per_page - 1) / catalog_bytes_per_page;
  for (; pages.size() > needed; pages.pop_back()) arena.free(pages.back());
  while (pages.size() < needed) pages.push_back(arena.allocate(PageType::catalog, {}));
  pages.push_back(PageNumber::none);

  for (std::size_t i = 0; i < needed; ++i) {
    const Bytes part = catalog.first(std::min(catalog.size(), catalog_bytes_per_page));
    catalog = catalog.subspan(part.size());
    Page page{};
    set_next_in_chain(page, pages[i + 1]);
    std::ranges::copy(part, page.body + catalog_offset);
    page.trailer.items = static_cast<std::uint16_t>(part.size());
    page.trailer.type = PageType::catalog;
    if (std::memcmp(&page, &arena.read(pages[i]), page_size - sizeof page.trailer.checksum) != 0) {
      arena.write(pages[i]) = page;
    }
  }
  return pages.front();
}

}  // namespace quadrille::storage
