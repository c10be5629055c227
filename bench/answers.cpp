#include "bench/answers.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace bench {
namespace {

const double* greatest_corner(const Dataset& data, Id id) {
  return data[id] + data.width - data.dimensions();
}

double distance_to(const Dataset& data, Id id, const double* point) {
  if (data.geometry == Geometry::places) {
    constexpr double degree = std::numbers::pi / 180;
    const double east = std::sin((data[id][0] - point[0]) * degree / 2);
    const double north = std::sin((data[id][1] - point[1]) * degree / 2);
    const double narrowing = std::cos(data[id][1] * degree) * std::cos(point[1] * degree);
    return 2 * sphere_radius * std::asin(std::sqrt(north * north + narrowing * east * east));
  }
  double square = 0;
  for (std::size_t axis = 0; axis < data.dimensions(); ++axis) {
    const double nearest = std::clamp(point[axis], data[id][axis], greatest_corner(data, id)[axis]);
    square += (point[axis] - nearest) * (point[axis] - nearest);
  }
  return std::sqrt(square);
}

}  // namespace

bool Digest::agrees_with(const Digest& other) const {
  return hits == other.hits && id_hash == other.id_hash &&
         std::abs(distance_sum - other.distance_sum) <= 1e-11 * distance_sum;
}

Digest digest_of(const Dataset& data, const Workload& workload, std::size_t row, const Ids& ids) {
  Digest digest{ids.size()};
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (ids[i] >= data.size()) throw std::runtime_error("an answer holds an id that no record has");
    if (workload.ask == Ask::nearest || workload.ask == Ask::batch) {
      const std::size_t point = std::min(i / workload.k, workload.width / data.dimensions() - 1);
      digest.distance_sum += distance_to(data, ids[i], workload[row] + point * data.dimensions());
    } else {
      const std::uint64_t scrambled = (ids[i] + 1) * 0x9e3779b97f4a7c15;
      digest.id_hash += scrambled ^ scrambled >> 29;
    }
  }
  return digest;
}

void drop_false_hits(const Dataset& data, const double* box, Ids& ids) {
  std::erase_if(ids, [&](Id id) {
    const double* least = data[id];
    const double* greatest = greatest_corner(data, id);
    return greatest[0] < box[0] || greatest[1] < box[1] || least[0] > box[2] || least[1] > box[3];
  });
}

}  // namespace bench
