// The catalog and the free list are chains of pages, whose bodies begin with the next page's
// number.
#pragma once

#include "storage/view.hpp"

#include <functional>

namespace quadrille::storage {

inline PageNumber next_in_chain(const Page& page) { return *page.at<PageNumber>(0); }
inline void set_next_in_chain(Page& page, PageNumber next) { *page.at<PageNumber>(0) = next; }

/// Visits the pages in order, until `visit` returns false. Throws on a cycle, and on a page of
/// another type or with more than `most_items`.
void walk_chain(View& view, PageNumber head, PageType type, std::size_t most_items,
                const std::function<bool(PageNumber, const Page&)>& visit);

}  // namespace quadrille::storage
