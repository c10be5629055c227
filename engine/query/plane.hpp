// The commonest queries, on 2-D indexes, compiled whole for each instruction set. With the kernels
// inlined into the traversal, a small query takes less than half the instructions.
#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/query/kernels.hpp"

#include <cstdint>
#include <vector>

namespace quadrille::detail {

/// The records that meet a box or, given a centre, those of them up to a key from it.
struct Figure {
  const Extent& extent;
  const double* center = nullptr;
  double greatest_key = 0;
};

void search_plane(const StoredIndex& index, const Figure& figure, std::vector<Id>& ids);
std::uint64_t count_plane(const StoredIndex& index, const Figure& figure);

}  // namespace quadrille::detail
