#pragma once

#include "storage/page_arena.hpp"

#include <cstddef>
#include <vector>

namespace quadrille::detail {

/// Finds room in new pages for items that come in spatial order. Each goes to the first of the last
/// few pages that has room, which fills them well and keeps neighbours together.
class PageFiller {
 public:
  struct Place {
    storage::PageNumber page;
    std::size_t offset;
  };

  /// Items of `total` size in all are spread evenly over as few pages of `room` as they need.
  PageFiller(storage::PageArena& pages, storage::PageType type, storage::IndexNumber owner,
             std::size_t room, std::size_t total)
      : pages_(pages), type_(type), owner_(owner), room_(room), share_(even_share(total, room)) {}

  static std::size_t pages_for(std::size_t total, std::size_t room) {
    return (total + room - 1) / room;
  }
  static std::size_t even_share(std::size_t total, std::size_t room) {
    return total == 0 ? room : pages_for(total, pages_for(total, room));
  }

  Place place(std::size_t size) {
    for (Place& open : open_) {
      if (open.offset + size <= room_ && open.offset < share_) {
        open.offset += size;
        return {open.page, open.offset - size};
      }
    }
    if (open_.size() == window) open_.erase(open_.begin());
    open_.push_back({pages_.allocate(type_, owner_), size});
    return {open_.back().page, 0};
  }

 private:
  static constexpr std::size_t window = 4;

  storage::PageArena& pages_;
  storage::PageType type_;
  storage::IndexNumber owner_;
  std::size_t room_;
  std::size_t share_;
  std::vector<Place> open_;  ///< With the offset of the first free byte.
};

}  // namespace quadrille::detail
