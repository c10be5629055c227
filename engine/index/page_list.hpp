#pragma once

#include "storage/page_arena.hpp"
#include "storage/view.hpp"

#include <cstdint>
#include <functional>

namespace quadrille::detail {

/// A sequence of pages that grows and shrinks at its end. Directory pages, each an array of page
/// numbers, form a tree over them of the least height that will do: a single page needs none.
struct PageList {
  static constexpr std::uint32_t fan_out = storage::page_body_size / sizeof(storage::PageNumber);

  storage::PageNumber root = storage::PageNumber::none;
  std::uint32_t size = 0;

  /// `pages` is a `PageReader` or a `PageArena`.
  template <class Pages>
  [[nodiscard]] storage::PageNumber at(Pages& pages, std::uint64_t index) const {
    storage::PageNumber page = root;
    for (auto span = static_cast<std::uint32_t>(reach() / fan_out); span > 0; span /= fan_out) {
      page = pages.read(page).template at<storage::PageNumber>(0)[index / span % fan_out];
    }
    return page;
  }

  storage::PageNumber push_back(storage::PageArena& pages, storage::PageType type,
                                storage::IndexNumber owner);

  /// Frees the last page.
  void pop_back(storage::PageArena& pages);

  /// Visits the pages of the list and of its directory.
  void for_each_page(
      storage::View& view,
      const std::function<void(storage::PageNumber, bool is_directory)>& visit) const;

 private:
  /// How many pages the root could lead to.
  [[nodiscard]] std::uint64_t reach() const {
    std::uint64_t pages = 1;
    while (pages < size) pages *= fan_out;
    return pages;
  }
};

}  // namespace quadrille::detail
