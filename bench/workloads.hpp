// The queries: drawn around data points, in random order, and the same in every run.
#pragma once

#include "bench/contender.hpp"

namespace bench {

/// Regions are all of one size, chosen so that they hold about `hits` records on average.
class Workloads {
 public:
  Workloads(const Dataset& data, std::size_t queries);

  [[nodiscard]] Workload boxes(double hits, Ask ask = Ask::box) const;
  [[nodiscard]] Workload balls(double hits) const;
  [[nodiscard]] Workload nearest(std::size_t k) const;
  [[nodiscard]] Workload locations() const;
  [[nodiscard]] Workload ids() const;

  /// Nearest 10 from anywhere within the data's bounds, which is mostly far from a coast.
  [[nodiscard]] Workload nearest_anywhere() const;

  /// One row, of ten times as many points as other workloads have rows; in Z-order if `sorted`.
  [[nodiscard]] Workload batch(bool sorted) const;

  /// Concave, with five lobes. There are fewer of them the more vertices they have.
  [[nodiscard]] Workload polygons(std::size_t vertices, double hits) const;

  /// Each a small random step from a random record.
  [[nodiscard]] Rows points_near_data(std::size_t count, std::uint64_t seed) const;

 private:
  enum class Norm { square, round };

  /// The half-side or radius that gives `hits`.
  [[nodiscard]] double reach(double hits, Norm norm) const;

  const Dataset& data_;
  double step_ = 0;
  Rows centers_;
};

}  // namespace bench
