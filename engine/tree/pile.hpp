// Piles: more coincident records than fit in a leaf. A pile is a Patricia trie on their ids, so it
// is in id order, at most 64 deep, and never needs balancing.
#pragma once

#include "engine/tree/tree.hpp"

namespace quadrille::detail {

bool all_coincide(const Layout& layout, Rows rows);

/// Splits on the highest bit in which the ids differ.
Division divide_pile(const Layout& layout, const Part& part);

/// The slot of the leaf, perhaps still to be made, where `id` belongs in the pile in `slot`.
/// That is `slot` itself if it holds no pile.
Slot make_way_in_pile(Editor& editor, Slot slot, Id id);

}  // namespace quadrille::detail
