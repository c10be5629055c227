#include "storage/buffer/free_list.hpp"

#include "storage/buffer/chain.hpp"

#include <quadrille/error.hpp>

#include <algorithm>
#include <limits>

namespace quadrille::storage {
namespace {

constexpr std::size_t ranges_offset = 8;
constexpr std::size_t ranges_per_trunk = (page_body_size - ranges_offset) / sizeof(PageRange);

/// Appends the trunk's ranges, each of which is checked to lie below `page_limit`.
void read_trunk(const View& view, PageNumber number, const Page& trunk, std::uint32_t page_limit,
                std::vector<PageRange>& ranges) {
  for (const PageRange& range :
       std::span(trunk.at<PageRange>(ranges_offset), trunk.trailer.items)) {
    if (range.first == 0 || range.count == 0 ||
        std::uint64_t{range.first} + range.count > page_limit) {
      view.damaged(number, "it lists free pages that the file does not have");
    }
    ranges.push_back(range);
  }
}

/// Sorts the ranges and joins those that touch.
void coalesce(const View& view, std::vector<PageRange>& ranges) {
  std::ranges::sort(ranges, {}, &PageRange::first);
  std::size_t kept = 0;
  for (const PageRange range : ranges) {
    if (kept == 0 || ranges[kept - 1].last() + 1 < range.first) {
      ranges[kept++] = range;
    } else if (ranges[kept - 1].last() + 1 == range.first) {
      ranges[kept - 1].count += range.count;
    } else {
      view.damaged(PageNumber{range.first}, "it is freed twice");
    }
  }
  ranges.resize(kept);
}

}  // namespace

FreePages::FreePages(View& view, const Header& header) : page_limit_(header.page_limit) {
  walk_chain(view, header.free_list, PageType::free_list, ranges_per_trunk,
             [&](PageNumber number, const Page& trunk) {
               trunks_.push_back(number);
               read_trunk(view, number, trunk, page_limit_, ranges_);
               return true;
             });
  coalesce(view, ranges_);
}

bool FreePages::unused(PageNumber number) const {
  const auto page = static_cast<std::uint32_t>(number);
  const auto range = std::ranges::lower_bound(ranges_, page, {}, &PageRange::last);
  return page >= page_limit_ || (range != ranges_.end() && range->first <= page);
}

PageAllocator::PageAllocator(View& view, const Header& header)
    : view_(view),
      published_limit_(header.page_limit),
      page_limit_(header.page_limit),
      next_trunk_(header.free_list) {}

void PageAllocator::adopt(const FreePages& all) {
  available_.assign(all.ranges().rbegin(), all.ranges().rend());
  popped_trunks_ = all.trunks();
  next_trunk_ = PageNumber::none;
}

PageNumber PageAllocator::take() {
  const std::lock_guard lock(mutex_);
  while (available_.empty() && next_trunk_ != PageNumber::none) pop_trunk();
  if (!available_.empty()) return take_available();
  if (page_limit_ == std::numeric_limits<std::uint32_t>::max()) {
    throw Error(ErrorCode::no_space, "cannot write " + view_.path() + ": it has no more pages");
  }
  return PageNumber{page_limit_++};
}

void PageAllocator::give_back(PageNumber number) {
  const std::lock_guard lock(mutex_);
  available_.push_back({static_cast<std::uint32_t>(number), 1});
  changed_ = true;
}

void PageAllocator::save(Header& header, const std::function<void(PageNumber)>& vacate,
                         const std::function<Page&(PageNumber)>& blank) {
  header.page_limit = page_limit_;
  if (!changed_) return;
  if (popped_trunks_.empty() && next_trunk_ != PageNumber::none) pop_trunk();
  for (const PageNumber trunk : popped_trunks_) {
    vacate(trunk);
    available_.push_back({static_cast<std::uint32_t>(trunk), 1});
  }
  coalesce(view_, available_);
  std::ranges::reverse(available_);

  std::vector<PageNumber> trunks;
  while (trunks.size() * ranges_per_trunk < available_.size()) trunks.push_back(take_available());

  // The highest pages go deepest, so that the lowest are used first.
  std::span<const PageRange> rest = available_;
  for (const PageNumber number : trunks) {
    const auto ranges = rest.first(std::min(rest.size(), ranges_per_trunk));
    rest = rest.subspan(ranges.size());
    Page& trunk = blank(number);
    set_next_in_chain(trunk, next_trunk_);
    std::ranges::copy(ranges, trunk.at<PageRange>(ranges_offset));
    trunk.trailer.items = static_cast<std::uint16_t>(ranges.size());
    next_trunk_ = number;
  }
  header.free_list = next_trunk_;
}

void PageAllocator::pop_trunk() {
  if (std::ranges::find(popped_trunks_, next_trunk_) != popped_trunks_.end()) {
    view_.damaged(next_trunk_, "its chain of pages runs in a circle");
  }
  walk_chain(view_, next_trunk_, PageType::free_list, ranges_per_trunk,
             [&](PageNumber number, const Page& trunk) {
               read_trunk(view_, number, trunk, published_limit_, available_);
               popped_trunks_.push_back(number);
               next_trunk_ = next_in_chain(trunk);
               return false;
             });
}

PageNumber PageAllocator::take_available() {
  PageRange& range = available_.back();
  const PageNumber number{range.first++};
  if (--range.count == 0) available_.pop_back();
  changed_ = true;
  return number;
}

}  // namespace quadrille::storage
