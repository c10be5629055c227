// Comparing the contenders' answers.
#pragma once

#include "bench/contender.hpp"

namespace bench {

/// An answer, short enough to keep for every query.
struct Digest {
  std::size_t hits = 0;
  std::uint64_t id_hash = 0;  ///< Independent of the order.

  /// Libraries break ties between neighbours differently, so these are compared by their distances,
  /// worked out afresh from the dataset.
  double distance_sum = 0;

  [[nodiscard]] bool agrees_with(const Digest& other) const;
};

Digest digest_of(const Dataset& data, const Workload& workload, std::size_t row, const Ids& ids);

/// Keeps those of an index's candidates that the box truly intersects.
void drop_false_hits(const Dataset& data, const double* box, Ids& ids);

}  // namespace bench
