#pragma once

#include "engine/check/page_ledger.hpp"

#include <functional>

namespace quadrille::detail {

/// Verifies the invariants of one layer, claims its pages, and passes each record to `visit`.
/// Returns whether it could reach everything.
bool check_layer(const StoredIndex& index, std::size_t layer, FaultLog& log, PageLedger& ledger,
                 const std::function<void(PageNumber, Row)>& visit);

}  // namespace quadrille::detail
