// The free pages, as a stack of trunk pages. The trailer's `items` counts the ranges in each. All
// but the head are full, so an ordinary commit rewrites the head alone.
//
//   0            4      8
//   | next trunk | zero | first, count | first, count | ...
#pragma once

#include "storage/header.hpp"
#include "storage/view.hpp"

#include <atomic>
#include <cstdint>
#include <functional>
#include <mutex>
#include <span>
#include <vector>

namespace quadrille::storage {

struct PageRange {
  std::uint32_t first;
  std::uint32_t count;

  [[nodiscard]] std::uint32_t last() const { return first + count - 1; }
};

/// The free list as a header publishes it, read whole.
class FreePages {
 public:
  FreePages(View& view, const Header& header);

  [[nodiscard]] const std::vector<PageNumber>& trunks() const { return trunks_; }
  [[nodiscard]] const std::vector<PageRange>& ranges() const { return ranges_; }

  /// Whether the page is free or beyond the limit, which is where a load may stage.
  [[nodiscard]] bool unused(PageNumber number) const;

 private:
  std::uint32_t page_limit_;
  std::vector<PageNumber> trunks_;
  std::vector<PageRange> ranges_;  ///< Ascending.
};

/// Hands out and takes back page numbers during one write transaction.
class PageAllocator {
 public:
  PageAllocator(View& view, const Header& header);

  /// Takes over the whole free list, after which any thread may `take`. It must be the first call.
  void adopt(const FreePages& all);

  PageNumber take();
  void give_back(PageNumber number);
  [[nodiscard]] std::uint32_t page_limit() const { return page_limit_; }

  /// Enters the new free list and page limit in `header`. `blank` gives a trunk's page to fill in,
  /// and `vacate` is told of each old trunk, which `blank` may then ask for again.
  void save(Header& header, const std::function<void(PageNumber)>& vacate,
            const std::function<Page&(PageNumber)>& blank);

 private:
  void pop_trunk();
  PageNumber take_available();

  View& view_;
  std::mutex mutex_;
  std::uint32_t published_limit_;
  std::atomic<std::uint32_t> page_limit_;  ///< Read without the mutex, also from within `take`.
  PageNumber next_trunk_;
  std::vector<PageRange> available_;  ///< The last is used first.

  /// These are not handed out: until the commit, they are still the published free list.
  std::vector<PageNumber> popped_trunks_;
  bool changed_ = false;
};

}  // namespace quadrille::storage
