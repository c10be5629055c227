// The engine's catalog, cut into pages. The trailer's `items` counts the bytes in each.
//
//   0           4
//   | next page | bytes |
#pragma once

#include "storage/write_view.hpp"

#include <vector>

namespace quadrille::storage {

struct CatalogChain {
  std::vector<PageNumber> pages;
  std::vector<std::byte> bytes;
};

CatalogChain read_catalog_chain(View& view, PageNumber head);

/// Replaces the chain at `head`, changing only the pages that differ. Returns the new head.
PageNumber write_catalog_chain(WriteView& view, PageNumber head, Bytes catalog);

}  // namespace quadrille::storage
