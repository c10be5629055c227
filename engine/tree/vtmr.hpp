#pragma once

#include "engine/node/rows.hpp"

namespace quadrille::detail {

/// The pivot of Chakraborty, De and Dasgupta for 2-D points. Pairing the i-th smallest x with the
/// i-th smallest y gives n virtual points; of these, take the one whose four quadrant counts have
/// the least variance-to-mean ratio, and return the record nearest to it.
///
/// Beyond 131,072 rows, an evenly spaced sample of that many supplies the virtual points.
Position vtmr_pivot(Rows rows);

}  // namespace quadrille::detail
