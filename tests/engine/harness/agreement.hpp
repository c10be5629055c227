// Holding an index against the oracle.
#pragma once

#include "tests/engine/harness/printing.hpp"
#include "tests/engine/harness/sampler.hpp"
#include "tests/support/oracle/oracle.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <cstddef>
#include <limits>
#include <optional>

namespace quadrille::test {

struct NearestQuestion {
  Point point;
  std::size_t k = 1;
  double max_distance = std::numeric_limits<double>::infinity();
  std::optional<Question> region = {};
  std::function<bool(const Record&)> filter = {};
};

/// The size, the bounds, and every record bit for bit.
testing::AssertionResult records_agree(const Index& index, const Oracle& oracle);

/// `search`, `count`, `for_each` and `for_each_record`.
testing::AssertionResult region_agrees(const Index& index, const Oracle& oracle,
                                       const Question& question);

/// `nearest` and `by_distance`.
testing::AssertionResult nearest_agrees(const Index& index, const Oracle& oracle,
                                        const NearestQuestion& question);

/// Every method finds the same cell, and it holds the point and the records that it should.
testing::AssertionResult location_agrees(const Index& index, const Oracle& oracle,
                                         const Point& point);

/// The records, and `rounds` random questions of each sort.
testing::AssertionResult answers_agree(const Index& index, const Oracle& oracle, Sampler& sampler,
                                       Random& random, std::size_t rounds);

/// The checker finds no fault.
testing::AssertionResult is_sound(const Database& database);

}  // namespace quadrille::test
