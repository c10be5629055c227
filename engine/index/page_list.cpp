#include "engine/index/page_list.hpp"

#include <utility>
#include <vector>

namespace quadrille::detail {

using storage::PageNumber;

PageNumber PageList::push_back(storage::PageArena& pages, storage::PageType type,
                               storage::IndexNumber owner) {
  const PageNumber added = pages.allocate(type, owner);
  const auto append = [&](PageNumber directory, PageNumber entry) {
    storage::Page& page = pages.write(directory);
    page.at<PageNumber>(0)[page.trailer.items++] = entry;
  };
  const auto new_directory = [&] { return pages.allocate(storage::PageType::directory, owner); };
  if (size == reach()) {
    const PageNumber old_root = std::exchange(root, new_directory());
    append(root, old_root);
  }
  const std::uint64_t index = size++;
  if (index == 0) return root = added;

  PageNumber directory = root;
  for (std::uint64_t span = reach() / fan_out; span > 1; span /= fan_out) {
    if (index % span == 0) append(directory, new_directory());
    directory = pages.read(directory).at<PageNumber>(0)[index / span % fan_out];
  }
  append(directory, added);
  return added;
}

void PageList::pop_back(storage::PageArena& pages) {
  // A page goes if the last entry is the first below it.
  const std::uint64_t index = size - 1;
  PageNumber page = root;
  for (std::uint64_t span = reach() / fan_out; span > 0; span /= fan_out) {
    const PageNumber directory = page;
    page = pages.read(directory).at<PageNumber>(0)[index / span % fan_out];
    if (index % (span * fan_out) == 0) {
      pages.free(directory);
    } else if (index % span == 0) {
      storage::Page& entries = pages.write(directory);
      entries.at<PageNumber>(0)[--entries.trailer.items] = PageNumber::none;
    }
  }
  pages.free(page);

  const std::uint64_t old_reach = reach();
  if (--size == 0) {
    root = PageNumber::none;
  } else if (reach() < old_reach) {
    pages.free(std::exchange(root, *pages.read(root).at<PageNumber>(0)));
  }
}

void PageList::for_each_page(storage::View& view,
                             const std::function<void(PageNumber, bool)>& visit) const {
  if (size == 0) return;
  std::vector<PageNumber> level{root};
  for (std::uint64_t span = reach() / fan_out; span > 0; span /= fan_out) {
    std::vector<PageNumber> below((size + span - 1) / span);
    for (std::size_t i = 0; i < below.size(); ++i) {
      storage::PageReader pages(view);
      below[i] = pages.read(level[i / fan_out]).at<PageNumber>(0)[i % fan_out];
    }
    for (const PageNumber directory : level) visit(directory, true);
    level = std::move(below);
  }
  for (const PageNumber page : level) visit(page, false);
}

}  // namespace quadrille::detail
