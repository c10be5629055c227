// Distances from a query's point. A metric rules boxes out by their keys, in vectors, and leaves
// the last word to one scalar routine. Each has:
//
//   child_keys, record_keys       the least keys in a node's children; those of a leaf's records
//   distance(boxes, i, key)       the distance that is reported, given a key from those
//   key_ceiling(distance)         a greater key is certainly farther than `distance`
//   key_floor(distance)           a point with a key up to this is certainly within it
//   ties_up_to(key)               a greater key is certainly farther than a record with `key`
//   key_beyond(axis, split)       at most the key of any point on the far side of a split
//   extent(distance)              a box around all that is within it, if there is a simple one
#pragma once

#include "engine/geometry/great_circle.hpp"
#include "engine/geometry/grid.hpp"
#include "engine/query/kernels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>

namespace quadrille::detail {

/// Below infinity, which is the key of an empty slot.
inline constexpr double greatest_key = std::numeric_limits<double>::max();

class KeyedMetric {
 public:
  void child_keys(const Columns& children, double* keys) const {
    keys_.of_boxes(children, point_.data(), keys);
  }
  void record_keys(const Columns& records, double* keys) const {
    (boxes_ ? keys_.of_boxes : keys_.of_points)(records, point_.data(), keys);
  }
  [[nodiscard]] Verdict classify(const Columns& children, Shell shell) const {
    return keys_.classify(children, point_.data(), shell);
  }
  [[nodiscard]] ShellMasks sift(const Columns& records, Shell shell) const {
    return (boxes_ ? keys_.sift_boxes : keys_.sift_points)(records, point_.data(), shell);
  }
  [[nodiscard]] LeafMask at_most(const double* keys, std::size_t size, double bound) const {
    return kernels_.at_most(keys, size, bound);
  }
  [[nodiscard]] double bound_kth(const double* keys, std::size_t size, std::size_t k) const {
    return kernels_.bound_kth(keys, size, k);
  }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const double* point() const { return point_.data(); }

 protected:
  KeyedMetric(const Kernels& kernels, const KeyKernels& keys, const Layout& layout,
              const Position& point)
      : kernels_(kernels), keys_(keys), layout_(layout), point_(point), boxes_(layout.boxes) {}

  const Kernels& kernels_;
  const KeyKernels& keys_;
  const Layout& layout_;
  Position point_;
  bool boxes_;
};

/// The key is the squared distance. Neighbouring keys can share a root, hence the slack of a few
/// units in the last place; the constant term covers underflow.
class PlanarMetric : public KeyedMetric {
 public:
  PlanarMetric(const Kernels& kernels, const Layout& layout, const Position& point)
      : KeyedMetric(kernels, kernels.planar, layout, point) {}

  [[nodiscard]] static bool record_keys_are_tight() { return true; }
  [[nodiscard]] static double distance(const Columns& /*boxes*/, std::size_t /*i*/, double key) {
    return std::sqrt(key);
  }
  [[nodiscard]] static double key_ceiling(double distance) {
    return ties_up_to(distance * distance);
  }
  [[nodiscard]] static double key_floor(double distance) {
    return std::clamp(distance * distance * (1 - 0x1p-49) - 1e-305, 0.0, greatest_key);
  }
  /// Exactly the keys up to this are within `distance`. It is a step or two from the square.
  [[nodiscard]] static double greatest_key_within(double distance) {
    double key = std::min(distance * distance, greatest_key);
    while (std::sqrt(key) > distance) key = grid::next_down(key);
    while (key < greatest_key && std::sqrt(grid::next_up(key)) <= distance)
      key = grid::next_up(key);
    return key;
  }
  [[nodiscard]] double key_beyond(std::size_t axis, double split) const {
    return (point_[axis] - split) * (point_[axis] - split);
  }
  [[nodiscard]] std::optional<Extent> extent(double distance) const {
    const double reach = distance * (1 + 0x1p-40) + 1e-150;
    Extent box;
    for (std::size_t axis = 0; axis < max_dimensions; ++axis) {
      box.low[axis] = point_[axis] - reach;
      box.high[axis] = point_[axis] + reach;
    }
    return box;
  }
  [[nodiscard]] static double ties_up_to(double key) {
    return std::min(key * (1 + 0x1p-49) + 1e-305, greatest_key);
  }
};

/// The key is the haversine of the angle, from polynomials that err low.
class SphereMetric : public KeyedMetric {
 public:
  SphereMetric(const Kernels& kernels, const Layout& layout, const Position& point)
      : KeyedMetric(kernels, kernels.sphere, layout,
                    {point[0], point[1], latitude_cosine(point[1])}) {}

  /// A box's key is only a lower bound, since its factors are at their least in different places.
  [[nodiscard]] bool record_keys_are_tight() const { return !boxes_; }

  [[nodiscard]] double distance(const Columns& boxes, std::size_t i, double /*key*/) const {
    const LonLat from{point_[0], point_[1]};
    const LonLat min{boxes.low(0, i), boxes.low(1, i)};
    if (!boxes_) return great_circle_distance(from, point_[2], min);
    return great_circle_distance(from, point_[2], min, {boxes.high(0, i), boxes.high(1, i)});
  }

  [[nodiscard]] static double key_ceiling(double distance) {
    return haversine(distance + rounding_metres) * (1 + 1e-12);
  }
  [[nodiscard]] static double key_floor(double distance) {
    if (distance >= half_circumference) return greatest_key;
    if (distance <= rounding_metres) return -1;
    return haversine(distance - rounding_metres) * (1 - sphere_key_error);
  }
  [[nodiscard]] double ties_up_to(double key) const {
    return boxes_ ? greatest_key : std::min(key * (1 + 2 * sphere_key_error) + 1e-20, greatest_key);
  }

  /// From sin x >= 2x / pi. Every longitude is just beyond the antimeridian.
  [[nodiscard]] double key_beyond(std::size_t axis, double split) const {
    double degrees = std::abs(point_[axis] - split);
    if (axis == 0)
      degrees = std::min({degrees, 180 - std::abs(point_[0]), 90.0}) * point_[2] * 0.63;
    return degrees * degrees * (0.99 / (180 * 180));
  }
  [[nodiscard]] std::optional<Extent> extent(double distance) const {
    const double along = (distance + rounding_metres) * (180.0001 / half_circumference);
    if (!(std::abs(point_[1]) + along < 89)) return std::nullopt;
    const double across = along / latitude_cosine(std::abs(point_[1]) + along);
    if (std::abs(point_[0]) + across >= 180) return std::nullopt;
    return Extent{{point_[0] - across, point_[1] - along}, {point_[0] + across, point_[1] + along}};
  }

 private:
  static constexpr double half_circumference = earth_radius * std::numbers::pi;

  /// A difference of longitudes can be off by 1e-13 degrees, which is about a tenth of this.
  static constexpr double rounding_metres = 1e-7;

  static double haversine(double distance) {
    const double sine = std::sin(std::min(distance, half_circumference) / (2 * earth_radius));
    return sine * sine;
  }
};

/// Calls `use` with the index's metric.
template <class Use>
decltype(auto) with_metric(const Kernels& kernels, const Layout& layout, const Position& point,
                           Use use) {
  if (layout.geographic) return use(SphereMetric(kernels, layout, point));
  return use(PlanarMetric(kernels, layout, point));
}

/// Whether the distance to the box of a pile's child is never more than that to a record in it. On
/// the sphere, rounding could make it so for boxes.
inline bool pile_distances_are_exact(const Layout& layout) {
  return !(layout.geographic && layout.boxes);
}

}  // namespace quadrille::detail
