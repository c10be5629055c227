#include "bench/workloads.hpp"

#include "bench/datasets.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <random>

namespace bench {
namespace {

std::uint64_t z_order(const std::array<double, 2>& point) {
  const auto x = static_cast<std::uint64_t>((point[0] + 180) * 0x1p22);
  const auto y = static_cast<std::uint64_t>((point[1] + 180) * 0x1p22);
  std::uint64_t key = 0;
  for (int bit = 31; bit >= 0; --bit) key = key << 2 | (y >> bit & 1) << 1 | (x >> bit & 1);
  return key;
}

}  // namespace

Workloads::Workloads(const Dataset& data, std::size_t queries) : data_(data) {
  // The step is half the reach of a small box, which is first measured from the records themselves.
  centers_ = points_near_data(queries, 3);
  step_ = reach(100, Norm::square) / 2;
  centers_ = points_near_data(queries, 3);
}

Rows Workloads::points_near_data(std::size_t count, std::uint64_t seed) const {
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<double> step(-step_, step_);
  Rows points{data_.dimensions(), std::vector<double>(count * data_.dimensions())};
  for (std::size_t row = 0; row < count; ++row) {
    const double* record = data_[random() % data_.size()];
    for (std::size_t axis = 0; axis < points.width; ++axis) {
      points[row][axis] = record[axis] + step(random);
    }
    clamp_to_globe(points[row]);
  }
  return points;
}

// The mean number of hits is the number of records times the chance that a random record lies
// within reach of a random centre. So the reach is a quantile of their distances, which a histogram
// over a sample of pairs gives without the help of any contender.
double Workloads::reach(double hits, Norm norm) const {
  constexpr int dropped_bits = 46;  // Leaves a double's exponent and six bits: bins 1% wide.
  const std::size_t centers = std::min<std::size_t>(centers_.size(), 1000);
  const std::size_t records = std::max<std::size_t>(10'000, data_.size() / 400);
  std::vector<double> pairs_in_bin(std::size_t{1} << (63 - dropped_bits));
  std::mt19937_64 random(4);
  for (std::size_t sample = 0; sample < records; ++sample) {
    const double* record = data_[random() % data_.size()];
    for (std::size_t center = 0; center < centers; ++center) {
      double square = 0;
      for (std::size_t axis = 0; axis < centers_.width; ++axis) {
        const double gap = record[axis] - centers_[center][axis];
        square = norm == Norm::round ? square + gap * gap : std::max(square, gap * gap);
      }
      ++pairs_in_bin[std::bit_cast<std::uint64_t>(square) >> dropped_bits];
    }
  }
  const double share = std::min(hits / static_cast<double>(data_.size()), 0.25);
  double pairs_left = share * static_cast<double>(centers * records);
  std::uint64_t bin = 0;
  while (pairs_left > 0) pairs_left -= pairs_in_bin[bin++];
  return std::sqrt(std::bit_cast<double>(bin << dropped_bits));
}

Workload Workloads::boxes(double hits, Ask ask) const {
  const double half = reach(hits, Norm::square);
  Workload workload{{4}, ask};
  for (std::size_t row = 0; row < centers_.size(); ++row) {
    const double x = centers_[row][0], y = centers_[row][1];
    workload.values.insert(workload.values.end(), {x - half, y - half, x + half, y + half});
  }
  return workload;
}

Workload Workloads::balls(double hits) const {
  const double unit =
      data_.geometry == Geometry::places ? sphere_radius * std::numbers::pi / 180 : 1;
  const double radius = reach(hits, Norm::round) * unit;
  Workload workload{{3}, Ask::radius};
  for (std::size_t row = 0; row < centers_.size(); ++row) {
    workload.values.insert(workload.values.end(), {centers_[row][0], centers_[row][1], radius});
  }
  return workload;
}

Workload Workloads::nearest(std::size_t k) const { return {centers_, Ask::nearest, k}; }

Workload Workloads::locations() const { return {centers_, Ask::locate}; }

Workload Workloads::ids() const {
  std::mt19937_64 random(5);
  Workload workload{{1, std::vector<double>(centers_.size())}, Ask::get};
  for (double& id : workload.values) id = static_cast<double>(random() % data_.size());
  return workload;
}

Workload Workloads::nearest_anywhere() const {
  std::mt19937_64 random(6);
  std::uniform_real_distribution<double> coordinate(-90, 90);
  Workload workload{{2}, Ask::nearest, 10};
  for (std::size_t row = 0; row < centers_.size(); ++row) {
    workload.values.insert(workload.values.end(), {2 * coordinate(random), coordinate(random)});
  }
  return workload;
}

Workload Workloads::batch(bool sorted) const {
  const Rows points = points_near_data(10 * centers_.size(), 7);
  std::vector<std::pair<std::uint64_t, std::array<double, 2>>> order;
  for (std::size_t row = 0; row < points.size(); ++row) {
    const std::array point = {points[row][0], points[row][1]};
    order.emplace_back(z_order(point), point);
  }
  if (sorted) std::ranges::sort(order);
  Workload workload{{points.values.size()}, Ask::batch};
  for (const auto& [key, point] : order) {
    workload.values.insert(workload.values.end(), point.begin(), point.end());
  }
  return workload;
}

Workload Workloads::polygons(std::size_t vertices, double hits) const {
  const double radius = reach(hits, Norm::round);
  const std::size_t count =
      std::clamp<std::size_t>(centers_.size() * 20 / vertices, 5, centers_.size());
  Workload workload{{2 * vertices}, Ask::polygon};
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t vertex = 0; vertex < vertices; ++vertex) {
      const double angle =
          2 * std::numbers::pi * static_cast<double>(vertex) / static_cast<double>(vertices);
      const double length = radius * (1 + 0.4 * std::sin(5 * angle) + 0.05 * std::sin(101 * angle));
      workload.values.push_back(centers_[row][0] + length * std::cos(angle));
      workload.values.push_back(centers_[row][1] + length * std::sin(angle));
    }
  }
  return workload;
}

}  // namespace bench
