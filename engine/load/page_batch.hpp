#pragma once

#include "storage/checksum.hpp"
#include "storage/write_view.hpp"

#include <deque>
#include <stdexcept>
#include <unordered_map>
#include <vector>

namespace quadrille::detail {

/// A worker's own new pages, to be stored together. Building a subtree frees none.
class PageBatch final : public storage::PageArena {
 public:
  explicit PageBatch(storage::WriteView& view) : view_(view) {}

  storage::PageNumber allocate(storage::PageType type, storage::IndexNumber owner) override {
    const storage::PageNumber number = numbers_.emplace_back(view_.reserve_page());
    storage::Page& page = pages_.emplace_back();
    page.trailer.type = type;
    page.trailer.owner = owner;
    by_number_.emplace(number, &page);
    return number;
  }
  const storage::Page& read(storage::PageNumber number) override { return write(number); }
  storage::Page& write(storage::PageNumber number) override { return *by_number_.at(number); }
  void free(storage::PageNumber /*number*/) override {
    throw std::logic_error("a page batch only grows");
  }

  [[nodiscard]] std::size_t bytes() const { return pages_.size() * storage::page_size; }

  void add_checksums() {
    for (std::size_t i = 0; i < pages_.size(); ++i) {
      pages_[i].trailer.checksum = storage::page_checksum(pages_[i], numbers_[i]);
    }
  }

  /// On the writer's thread.
  void store() const {
    for (std::size_t i = 0; i < pages_.size(); ++i) view_.put_page(numbers_[i], pages_[i]);
  }

 private:
  [[nodiscard]] const storage::View& source() const override { return view_; }

  storage::WriteView& view_;
  std::deque<storage::Page> pages_;
  std::vector<storage::PageNumber> numbers_;
  std::unordered_map<storage::PageNumber, storage::Page*> by_number_;
};

}  // namespace quadrille::detail
