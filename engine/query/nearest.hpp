#pragma once

#include "engine/index/descriptor.hpp"

#include <quadrille/results.hpp>

#include <vector>

namespace quadrille::detail {

/// The order of every list of neighbours.
inline bool is_nearer(const Neighbor& a, const Neighbor& b) {
  return a.distance < b.distance || (a.distance == b.distance && a.id < b.id);
}

/// Replaces `neighbors` with the `k` nearest records within `max_distance`, by branch and bound.
void find_nearest(const StoredIndex& index, const Position& point, std::size_t k,
                  double max_distance, std::vector<Neighbor>& neighbors);

}  // namespace quadrille::detail
