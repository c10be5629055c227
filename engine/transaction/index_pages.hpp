#pragma once

#include "engine/index/descriptor.hpp"
#include "storage/write_view.hpp"

#include <functional>

namespace quadrille::detail {

using PageVisitor = std::function<void(PageNumber, PageType)>;

/// These visit a page once for each thing on it that the index uses.
void for_each_layer_page(const StoredIndex& index, std::size_t layer, const PageVisitor& visit);
void for_each_locator_page(const StoredIndex& index, const PageVisitor& visit);

/// Frees the pages and blocks of a settled index.
void free_index(storage::WriteView& view, const Descriptor& index);

}  // namespace quadrille::detail
