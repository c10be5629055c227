#include "engine/check/page_ledger.hpp"

#include <map>

namespace quadrille::detail {
namespace {

bool is_shared_by_items(PageType type) { return type == PageType::node || type == PageType::leaf; }

}  // namespace

void PageLedger::claim(PageNumber page, PageType type, IndexNumber owner) {
  const auto number = static_cast<std::size_t>(page);
  if (!log_.expect(number != 0 && number < claims_.size(), page, "the file has no such page"))
    return;
  Claim& claim = claims_[number];
  if (claim.items == 0) {
    claim = {owner, 1, type};
  } else if (claim.type == type && claim.owner == owner && is_shared_by_items(type)) {
    if (claim.items < UINT16_MAX) ++claim.items;
  } else {
    log_.add(page, type == free_type ? "it is both free and in use" : "it is used twice");
  }
}

void PageLedger::close(const Catalog& catalog) {
  using Use = storage::View::Use;
  log_.set_index("");
  const auto claim_for_storage = [&](PageNumber page, Use use) {
    claim(page,
          use == Use::free      ? free_type
          : use == Use::catalog ? PageType::catalog
                                : PageType::free_list,
          IndexNumber::none);
  };
  if (!log_.attempt([&] { view_.account(claim_for_storage); })) excuse(IndexNumber::none);

  std::map<IndexNumber, std::string> names;
  for (const auto& [name, index] : catalog) {
    log_.expect(names.emplace(index.number, name).second && index.number != IndexNumber::none &&
                    index.number < view_.header().next_index,
                PageNumber::none, "the catalog gives an index a number that is not its own");
  }
  log_.attempt([&] {
    for (const IndexNumber owner : view_.block_owners()) {
      log_.expect(names.contains(owner), PageNumber::none, "there are record blocks of no index");
    }
  });
  for (std::size_t number = 1; number < claims_.size(); ++number) {
    const auto page = static_cast<PageNumber>(number);
    log_.set_index(names[claims_[number].owner]);
    log_.attempt([&] { compare(page, view_.raw_page(page)); });
  }
}

void PageLedger::compare(PageNumber number, const std::optional<storage::RawPage>& stored) {
  const Claim& claim = claims_[static_cast<std::size_t>(number)];
  if (stored && !stored->damage.empty()) view_.damaged(number, stored->damage);
  const bool excused = excused_.contains(stored ? stored->page.trailer.owner : IndexNumber::none);
  if (claim.items == 0) {
    log_.expect(excused, number, "it is leaked: neither in use nor free");
  } else if (claim.type == free_type) {
    log_.expect(!stored, number, "it is free, but still stored");
  } else if (log_.expect(stored.has_value(), number, "it is missing")) {
    const storage::PageTrailer& trailer = stored->page.trailer;
    log_.expect(trailer.type == claim.type && trailer.owner == claim.owner, number,
                "it is of another type or index than what refers to it");
    if (is_shared_by_items(claim.type) && !excused && trailer.items != claim.items) {
      log_.add(number, "it holds " + std::to_string(trailer.items) +
                           " items, but the tree refers to " + std::to_string(claim.items));
    }
  }
}

}  // namespace quadrille::detail
