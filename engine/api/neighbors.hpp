#pragma once

#include "engine/transaction/open_index.hpp"

#include <quadrille/index.hpp>

#include <vector>

namespace quadrille::detail {

void nearest_with(const std::shared_ptr<OpenIndex>& index, std::span<const double> point,
                  std::size_t k, const NearestOptions& options, std::vector<Neighbor>& neighbors);

}  // namespace quadrille::detail
