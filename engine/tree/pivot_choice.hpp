#pragma once

#include "engine/node/layout.hpp"

#include <quadrille/options.hpp>

#include <array>

namespace quadrille::detail {

struct Partition {
  Position pivot;
  std::array<Rows, max_slots> parts;  ///< By slot.
};

/// Chooses a pivot among `rows` and reorders them by slot, in sequential passes and bounded memory.
/// With `Balance::none` each part keeps its order. `axis` is the one that a binary node splits.
Partition partition_at_pivot(const Layout& layout, Rows rows, std::size_t axis, Balance balance);

}  // namespace quadrille::detail
