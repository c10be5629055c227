#include "engine/access.hpp"
#include "engine/geometry/prepared_polygon.hpp"
#include "engine/index/refuse.hpp"
#include "engine/query/region_test.hpp"

#include <cmath>

namespace quadrille::detail {
namespace {

using Overlap = PreparedPolygon::Overlap;
using Rectangle = PreparedPolygon::Rectangle;

class PolygonTest : public RegionTest {
 public:
  PolygonTest(std::shared_ptr<const PreparedPolygon> polygon, const std::optional<Extent>& extent)
      : RegionTest(extent), polygon_(std::move(polygon)) {}

  [[nodiscard]] Verdict classify(const Columns& children) const final {
    Verdict verdict;
    for (std::size_t i = 0; i < children.size; ++i) {
      const Rectangle child{children.low(0, i), children.low(1, i), children.high(0, i),
                            children.high(1, i)};
      if (!(child.min_x <= child.max_x)) continue;
      const Overlap overlap = overlap_with(child);
      verdict.touched |= (overlap != Overlap::outside ? 1U : 0U) << i;
      verdict.covered |= (overlap == Overlap::inside ? 1U : 0U) << i;
    }
    return verdict;
  }

  [[nodiscard]] LeafMask match(const Columns& records) const override {
    LeafMask mask{};
    polygon_->contains(records.min, records.min + records.size, records.size, mask.data());
    return mask;
  }

 protected:
  [[nodiscard]] virtual Overlap overlap_with(const Rectangle& box) const {
    return polygon_->classify(box);
  }

  std::shared_ptr<const PreparedPolygon> polygon_;
};

/// For a polygon that reaches a pole or the antimeridian, or is drawn past it. A place can then
/// have another spelling than the stored one, and is inside if either is.
class EarthPolygonTest final : public PolygonTest {
 public:
  using PolygonTest::PolygonTest;

  [[nodiscard]] LeafMask match(const Columns& records) const override {
    LeafMask mask = PolygonTest::match(records);
    for (std::size_t i = 0; i < records.size; ++i) {
      const double x = records.low(0, i);
      const double y = records.low(1, i);
      if (shares_pole(y, y) || (x + 360 <= bounds_.max_x && polygon_->contains(x + 360, y)) ||
          (x - 360 >= bounds_.min_x && polygon_->contains(x - 360, y))) {
        set_bit(mask, i);
      }
    }
    return mask;
  }

 private:
  [[nodiscard]] bool shares_pole(double south, double north) const {
    return (south == -90 && bounds_.min_y == -90) || (north == 90 && bounds_.max_y == 90);
  }

  [[nodiscard]] Overlap overlap_with(const Rectangle& box) const override {
    bool crossing = shares_pole(box.min_y, box.max_y);
    for (const double turn : {0.0, 360.0, -360.0}) {
      const Overlap overlap =
          polygon_->classify({box.min_x + turn, box.min_y, box.max_x + turn, box.max_y});
      if (overlap == Overlap::inside) return overlap;
      crossing = crossing || overlap == Overlap::crossing;
    }
    return crossing ? Overlap::crossing : Overlap::outside;
  }

  Rectangle bounds_ = polygon_->bounds();
};

}  // namespace

std::unique_ptr<RegionTest> make_polygon_test(const Arguments& arguments, const Polygon& polygon) {
  const Layout& layout = arguments.layout();
  if (layout.boxes) arguments.refuse("an index of boxes cannot be searched by polygon");
  arguments.check_size(2, "each vertex of a polygon");
  const auto& prepared = Access::prepared(polygon);
  if (prepared == nullptr) arguments.refuse("the polygon has been moved from");

  const Rectangle bounds = prepared->bounds();
  const double longitude = std::max(-bounds.min_x, bounds.max_x);
  const double latitude = std::max(-bounds.min_y, bounds.max_y);
  if (!layout.geographic || (longitude < 180 && latitude < 90)) {
    return std::make_unique<PolygonTest>(
        prepared, Extent{{bounds.min_x, bounds.min_y}, {bounds.max_x, bounds.max_y}});
  }
  if (latitude > 90 || longitude > 360) {
    arguments.refuse("the polygon reaches " +
                     (latitude > 90 ? number_text(latitude) + " degrees of latitude"
                                    : number_text(longitude) + " degrees of longitude") +
                     "; its vertices must be longitude, then latitude");
  }
  return std::make_unique<EarthPolygonTest>(prepared, std::nullopt);
}

}  // namespace quadrille::detail
