#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace quadrille::detail {

/// The numbers of the queries in roughly Z-order, so that each finds in the cache what the last
/// one read. A query is `width` values, of which the first `dimensions` place it.
std::vector<std::uint32_t> batch_order(std::span<const double> queries, std::size_t width,
                                       std::size_t dimensions);

}  // namespace quadrille::detail
