#include "storage/buffer/working_pages.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace quadrille::storage {
namespace {

std::size_t with_room_to_grow(std::size_t pages) { return pages + pages / 2 + 512; }

}  // namespace

WorkingPages::WorkingPages(std::uint32_t page_limit)
    : table_(with_room_to_grow(page_limit)), dirty_(with_room_to_grow(page_limit)) {}

void WorkingPages::cover(PageNumber number) {
  if (covers(number)) return;
  const std::size_t size = with_room_to_grow(static_cast<std::size_t>(number));
  dirty_.grow_to(size);
  table_.grow_to(size);
}

void WorkingPages::borrow(PageNumber number, const Page& page) {
  borrowed_.push_back(number);
  table_[number].store(&page, std::memory_order_relaxed);
}

const Page& WorkingPages::borrow_copy(PageNumber number, std::unique_ptr<Page> copy) {
  const Page& page = *copies_.emplace_back(std::move(copy));
  borrow(number, page);
  return page;
}

void WorkingPages::forget_borrowed() {
  for (const PageNumber number : borrowed_) {
    table_[number].store(dirty_[number], std::memory_order_relaxed);
  }
  borrowed_.clear();
  copies_.clear();
}

Page& WorkingPages::make_dirty(PageNumber number) {
  if (spare_frames_.empty()) add_slab();
  dirtied_.push_back(number);
  Page* frame = spare_frames_.back();
  spare_frames_.pop_back();
  dirty_[number] = frame;
  table_[number].store(frame, std::memory_order_relaxed);
  ++dirty_count_;
  return *frame;
}

/// A small transaction needs only the first. The others are large enough for huge pages, which
/// spares a page fault for each frame.
void WorkingPages::add_slab() {
  const std::size_t bytes = slabs_.empty() ? std::size_t{512} << 10 : std::size_t{4} << 20;
  AnonymousMemory& slab = slabs_.emplace_back(AnonymousMemory::Use::dense);
  slab.grow_to(bytes);
  constexpr std::size_t stride = std::bit_ceil(page_size);
  for (std::size_t end = bytes; end != 0; end -= stride) {
    spare_frames_.push_back(reinterpret_cast<Page*>(slab.data() + end - stride));
  }
}

void WorkingPages::drop(PageNumber number) {
  if (!covers(number)) return;
  if (Page* frame = dirty_[number]) {
    spare_frames_.push_back(frame);
    dirty_[number] = nullptr;
    --dirty_count_;
  }
  table_[number].store(nullptr, std::memory_order_relaxed);
}

std::size_t WorkingPages::drain(const std::function<void(PageNumber, Page&)>& write) {
  const std::size_t count = dirty_count_;
  std::ranges::sort(dirtied_);
  for (const PageNumber number : dirtied_) {
    if (Page* frame = dirty_[number]) {
      write(number, *frame);
      drop(number);
    }
  }
  dirtied_.clear();
  return count;
}

}  // namespace quadrille::storage
