#pragma once

#include "engine/index/arguments.hpp"
#include "engine/query/kernels.hpp"
#include "engine/query/plane.hpp"

#include <quadrille/geometry.hpp>

#include <memory>
#include <optional>

namespace quadrille::detail {

/// All that a traversal asks of a region.
class RegionTest {
 public:
  virtual ~RegionTest() = default;

  /// A child that is not touched has no match below it, and one that is covered has only matches.
  /// Empty slots may get any verdict.
  [[nodiscard]] virtual Verdict classify(const Columns& children) const = 0;

  [[nodiscard]] virtual LeafMask match(const Columns& records) const = 0;

  /// A box around every point that can match, if the region knows of one.
  [[nodiscard]] const std::optional<Extent>& extent() const { return extent_; }

  /// The same region, if it is one that the plane's own traversals know.
  [[nodiscard]] virtual std::optional<Figure> figure() const { return std::nullopt; }

 protected:
  explicit RegionTest(const std::optional<Extent>& extent = std::nullopt) : extent_(extent) {}

 private:
  std::optional<Extent> extent_;
};

/// How a record must lie to a query's box.
enum class Relation { intersects, within, contains };

/// Each of these refuses a region that does not suit the index.
std::unique_ptr<RegionTest> make_region_test(const Arguments& arguments, const Region& region);
std::unique_ptr<RegionTest> make_box_test(const Arguments& arguments, std::span<const double> min,
                                          std::span<const double> max, Relation relation);
std::unique_ptr<RegionTest> make_ball_test(const Arguments& arguments, const Ball& ball);
std::unique_ptr<RegionTest> make_polygon_test(const Arguments& arguments, const Polygon& polygon);
std::unique_ptr<RegionTest> make_half_space_test(const Arguments& arguments, const HalfSpace& half);

}  // namespace quadrille::detail
