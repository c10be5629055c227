// Putting rows in Z-order, in place and in sequential passes, so that it also suits a mapped file.
#pragma once

#include "engine/node/layout.hpp"

#include <optional>

namespace quadrille::detail {

/// One radix pass over rows that lie in one cell of `cell_exponent`, or anywhere if that is the
/// top. Returns the exponent down to whose cells they are now in order. It declines cells so small,
/// or so far out, that their numbers would overflow.
std::optional<int> z_distribute(const Layout& layout, Rows rows, int cell_exponent,
                                unsigned threads);

/// Sorts completely, by comparison: O(n log n) whatever the spread.
void z_sort(const Layout& layout, Rows rows);

}  // namespace quadrille::detail
