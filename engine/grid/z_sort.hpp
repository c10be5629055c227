// Putting rows in Z-order, in place and in sequential passes, so that it also suits a mapped file.
#pragma once

#include "engine/node/layout.hpp"

namespace quadrille::detail {

/// One radix pass over rows that lie in one cell of `exponent`. Returns the smaller exponent down
/// to whose cells they are now in order.
int z_distribute(const Layout& layout, Rows rows, int exponent);

/// Sorts completely, by comparison: O(n log n) whatever the spread.
void z_sort(const Layout& layout, Rows rows);

}  // namespace quadrille::detail
