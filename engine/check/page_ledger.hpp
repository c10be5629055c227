#pragma once

#include "engine/check/fault_log.hpp"
#include "engine/transaction/catalog.hpp"

#include <cstdint>
#include <set>
#include <vector>

namespace quadrille::detail {

/// Who uses each page. In the end, each must be used for one purpose, wholly, or be free.
class PageLedger {
 public:
  PageLedger(storage::View& view, FaultLog& log)
      : view_(view), log_(log), claims_(view.page_limit()) {}

  /// A node or leaf page is claimed once for each item on it, any other just once.
  void claim(PageNumber page, PageType type, IndexNumber owner);

  /// Damage has hidden some of this owner's pages, so they are not to be called leaked.
  void excuse(IndexNumber owner) { excused_.insert(owner); }

  /// Adds storage's own claims, and then reads every page.
  void close(const Catalog& catalog);

 private:
  static constexpr auto free_type = PageType{0};

  struct Claim {
    IndexNumber owner = IndexNumber::none;
    std::uint16_t items = 0;
    PageType type = free_type;
  };

  void compare(PageNumber number, const std::optional<storage::RawPage>& stored);

  storage::View& view_;
  FaultLog& log_;
  std::vector<Claim> claims_;
  std::set<IndexNumber> excused_;
};

}  // namespace quadrille::detail
