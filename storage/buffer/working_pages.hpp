#pragma once

#include "storage/buffer/page_map.hpp"
#include "storage/view.hpp"

#include <atomic>
#include <cstddef>
#include <functional>
#include <list>
#include <memory>
#include <vector>

namespace quadrille::storage {

/// The pages that a writer has at hand: dirty ones in frames, and clean ones borrowed from the
/// store. It does no I/O.
class WorkingPages {
 public:
  explicit WorkingPages(std::uint32_t page_limit);

  [[nodiscard]] PageTable table() const { return table_.slots(); }

  /// Makes room for the number, which may move the table.
  void cover(PageNumber number);
  [[nodiscard]] bool covers(PageNumber number) const { return table_.covers(number); }

  // Null unless the page is at hand, or dirty.

  [[nodiscard]] const Page* find(PageNumber number) const {
    return covers(number) ? table_[number].load(std::memory_order_relaxed) : nullptr;
  }
  [[nodiscard]] Page* find_dirty(PageNumber number) const {
    return covers(number) ? dirty_[number] : nullptr;
  }

  void borrow(PageNumber number, const Page& page);

  /// Stands in for a page that the store holds at an address unfit for borrowing.
  const Page& borrow_copy(PageNumber number, std::unique_ptr<Page> copy);
  void forget_borrowed();

  /// A frame with unspecified contents, for a page that is not dirty yet.
  Page& make_dirty(PageNumber number);
  void drop(PageNumber number);

  /// Passes each dirty page to `write`, in page order, and drops it. Returns how many there were.
  std::size_t drain(const std::function<void(PageNumber, Page&)>& write);

  [[nodiscard]] std::size_t dirty_bytes() const { return dirty_count_ * page_size; }

 private:
  void add_slab();

  PageMap<std::atomic<const Page*>> table_;
  PageMap<Page*> dirty_;
  std::size_t dirty_count_ = 0;

  // These two may have repeats, and pages whose state has changed since.
  std::vector<PageNumber> borrowed_;
  std::vector<PageNumber> dirtied_;

  std::vector<std::unique_ptr<Page>> copies_;
  std::list<AnonymousMemory> slabs_;
  std::vector<Page*> spare_frames_;
};

}  // namespace quadrille::storage
