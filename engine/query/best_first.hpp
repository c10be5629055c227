#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/query/region_test.hpp"

#include <quadrille/results.hpp>

#include <memory>
#include <optional>

namespace quadrille::detail {

/// Records by distance, one at a time (Hjaltason and Samet). No page is held between calls.
class BestFirst {
 public:
  /// `region` must outlive the search.
  static std::unique_ptr<BestFirst> start(const StoredIndex& index, const Position& point,
                                          double max_distance, const RegionTest& region);
  virtual ~BestFirst() = default;

  /// Also copies the record's row to `row`, unless that is null.
  virtual std::optional<Neighbor> next(double* row) = 0;
};

}  // namespace quadrille::detail
