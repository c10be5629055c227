#pragma once

#include "storage/buffer/page_map.hpp"
#include "storage/buffer/store_view.hpp"

#include <atomic>
#include <memory>
#include <mutex>

namespace quadrille::storage {

/// The addresses of one generation's verified pages. They mean something only under a live reader
/// of that generation, but the table may wait between one such reader and the next.
struct GenerationTable {
  explicit GenerationTable(const Header& header)
      : generation(header.generation), pages(header.page_limit) {}

  std::uint64_t generation;
  PageMap<std::atomic<const Page*>> pages;
};

class SnapshotView final : public StoreView<View> {
 public:
  SnapshotView(BufferPool& pool, std::unique_ptr<StoreReader> reader, const Header& header,
               std::shared_ptr<GenerationTable> table);

  [[nodiscard]] std::uint32_t page_limit() const override { return header().page_limit; }
  PageTable table() override { return table_->pages.slots(); }
  const Page& fetch(PageNumber number, std::vector<Pin>& pins) override;
  std::optional<RawPage> raw_page(PageNumber number) override;

 private:
  StoreReader& reader() override { return *reader_; }
  BlockPin framed_page(PageNumber number, Bytes stored);
  bool may_be_staged(PageNumber number);

  std::unique_ptr<StoreReader> reader_;
  std::shared_ptr<GenerationTable> table_;
  std::once_flag free_pages_read_;
  std::optional<FreePages> free_pages_;
};

}  // namespace quadrille::storage
