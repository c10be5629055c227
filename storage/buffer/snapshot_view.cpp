#include "storage/buffer/snapshot_view.hpp"

#include "storage/bytes.hpp"
#include "storage/damage.hpp"

#include <utility>

namespace quadrille::storage {

SnapshotView::SnapshotView(BufferPool& pool, std::unique_ptr<StoreReader> reader,
                           const Header& header, std::shared_ptr<GenerationTable> table)
    : StoreView(pool, header), reader_(std::move(reader)), table_(std::move(table)) {}

const Page& SnapshotView::fetch(PageNumber number, std::vector<Pin>& pins) {
  const Bytes stored = stored_page(number);
  if (pages_are_packed() || !usable_in_place(stored)) {
    BlockPin frame = framed_page(number, stored);
    const auto& page = *reinterpret_cast<const Page*>(frame->data());
    pins.push_back(std::move(frame));
    return page;
  }
  const auto& page = *reinterpret_cast<const Page*>(stored.data());
  admit(number, verify_page(number, page));
  table_->pages[number].store(&page, std::memory_order_release);
  return page;
}

BlockPin SnapshotView::framed_page(PageNumber number, Bytes stored) {
  const bool packed = pages_are_packed();
  if (!packed && stored.size() != page_size) damaged(number, "it has the wrong size");
  const FrameKey key{place_of(number),
                     packed ? claimed_checksum(stored)
                            : load<std::uint64_t>(stored, page_size - sizeof(std::uint64_t))};
  if (BlockPin cached = pool().frames.find(key)) {
    count_hits(1);
    return cached;
  }
  std::vector<std::byte> bytes(page_size);
  admit(number, restore_page(number, stored, packed, *reinterpret_cast<Page*>(bytes.data())));
  return pool().frames.insert(key, std::move(bytes));
}

std::optional<RawPage> SnapshotView::raw_page(PageNumber number) {
  return may_be_staged(number) ? std::nullopt : raw_stored_page(number);
}

bool SnapshotView::may_be_staged(PageNumber number) {
  if (header().staged == IndexNumber::none) return false;
  std::call_once(free_pages_read_, [this] {
    try {
      free_pages_.emplace(*this, header());
    } catch (const Damage&) {
      free_pages_.reset();  // Inspection goes on, and shows too much rather than too little.
    }
  });
  return free_pages_ && free_pages_->unused(number);
}

}  // namespace quadrille::storage
