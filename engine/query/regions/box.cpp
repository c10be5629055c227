#include "engine/query/region_test.hpp"

#include <array>

namespace quadrille::detail {
namespace {

class PlainBoxTest final : public RegionTest {
 public:
  PlainBoxTest(const Layout& layout, const Extent& box, Relation relation)
      : RegionTest(box),
        kernels_(kernels_for(layout.dimensions)),
        relation_(relation),
        is_figure_(layout.dimensions == 2 && relation == Relation::intersects) {}

  // Each relation is an overlap with the corners of one side exchanged.

  [[nodiscard]] Verdict classify(const Columns& children) const override {
    if (relation_ != Relation::contains) return kernels_.classify(children, low(), high());
    return {.touched = kernels_.classify(children, high(), low()).touched};
  }

  [[nodiscard]] LeafMask match(const Columns& records) const override {
    if (relation_ == Relation::intersects) return kernels_.overlapping(records, low(), high());
    if (relation_ == Relation::contains) return kernels_.overlapping(records, high(), low());
    const Columns exchanged{records.max, records.min, records.size, records.dimensions};
    return kernels_.overlapping(exchanged, low(), high());
  }

  [[nodiscard]] std::optional<Figure> figure() const override {
    return is_figure_ ? std::optional(Figure{*extent()}) : std::nullopt;
  }

 private:
  [[nodiscard]] const double* low() const { return extent()->low.data(); }
  [[nodiscard]] const double* high() const { return extent()->high.data(); }

  const Kernels& kernels_;
  Relation relation_;
  bool is_figure_;
};

/// A box on the Earth, where the antimeridian is one line and each pole one point.
struct EarthBox {
  double west, south, east, north;

  static EarthBox at(const Columns& boxes, std::size_t i) {
    return {boxes.low(0, i), boxes.low(1, i), boxes.high(0, i), boxes.high(1, i)};
  }

  [[nodiscard]] bool wraps() const { return west > east; }
  [[nodiscard]] bool reaches_antimeridian() const { return wraps() || west == -180 || east == 180; }
  [[nodiscard]] bool is_plain() const {
    return !reaches_antimeridian() && south > -90 && north < 90;
  }

  [[nodiscard]] bool spans(double from, double to) const {
    if (from == to && std::abs(from) == 180) return reaches_antimeridian();
    if (west == east && std::abs(west) == 180) return false;
    return wraps() ? from >= west || to <= east : from >= west && to <= east;
  }

  [[nodiscard]] bool intersects(const EarthBox& other) const {
    if (south > other.north || north < other.south) return false;
    if ((north == 90 && other.north == 90) || (south == -90 && other.south == -90)) return true;
    return spans(other.west, other.west) || other.spans(west, west);
  }

  [[nodiscard]] bool contains(const EarthBox& other) const {
    if (other.south < south || other.north > north) return false;
    if (other.south == 90 || other.north == -90) return true;
    if (other.wraps()) return spans(other.west, 180) && spans(-180, other.east);
    return spans(other.west, other.east);
  }
};

class EarthBoxTest final : public RegionTest {
 public:
  EarthBoxTest(const EarthBox& box, Relation relation) : box_(box), relation_(relation) {}

  [[nodiscard]] Verdict classify(const Columns& children) const override {
    Verdict verdict;
    for (std::size_t i = 0; i < children.size; ++i) {
      const EarthBox child = EarthBox::at(children, i);
      if (!box_.intersects(child)) continue;
      verdict.touched |= 1U << i;
      if (relation_ != Relation::contains && box_.contains(child)) verdict.covered |= 1U << i;
    }
    return verdict;
  }

  [[nodiscard]] LeafMask match(const Columns& records) const override {
    LeafMask mask{};
    for (std::size_t i = 0; i < records.size; ++i) {
      const EarthBox record = EarthBox::at(records, i);
      if (relation_ == Relation::intersects ? box_.intersects(record)
          : relation_ == Relation::within   ? box_.contains(record)
                                            : record.contains(box_)) {
        set_bit(mask, i);
      }
    }
    return mask;
  }

 private:
  EarthBox box_;
  Relation relation_;
};

}  // namespace

std::unique_ptr<RegionTest> make_box_test(const Arguments& arguments, std::span<const double> min,
                                          std::span<const double> max, Relation relation) {
  const Layout& layout = arguments.layout();
  Extent corners{};
  arguments.query_box(min, max, corners.low, corners.high);
  const EarthBox box{corners.low[0], corners.low[1], corners.high[0], corners.high[1]};
  if (layout.geographic && (layout.boxes || !box.is_plain())) {
    return std::make_unique<EarthBoxTest>(box, relation);
  }
  return std::make_unique<PlainBoxTest>(layout, corners, relation);
}

}  // namespace quadrille::detail
