#include "engine/index/refuse.hpp"
#include "engine/query/region_test.hpp"

#include <cmath>

namespace quadrille::detail {
namespace {

/// Rounding never reverses an order, so the sums at a box's corners bound those within it exactly.
class HalfSpaceTest final : public RegionTest {
 public:
  explicit HalfSpaceTest(const HalfSpace& half) : half_(half) {}

  [[nodiscard]] Verdict classify(const Columns& children) const override {
    const Columns exchanged{children.max, children.min, children.size, children.dimensions};
    Verdict verdict;
    for (std::size_t i = 0; i < children.size; ++i) {
      verdict.touched |= (reaches(children, i) ? 1U : 0U) << i;
      verdict.covered |= (reaches(exchanged, i) ? 1U : 0U) << i;
    }
    return verdict;
  }

  [[nodiscard]] LeafMask match(const Columns& records) const override {
    LeafMask mask{};
    for (std::size_t i = 0; i < records.size; ++i) {
      mask[i / 64] |= std::uint64_t{reaches(records, i)} << i % 64;
    }
    return mask;
  }

 private:
  /// Whether the box's best corner is in the half-space.
  [[nodiscard]] bool reaches(const Columns& boxes, std::size_t i) const {
    double sum = 0;
    for (std::size_t axis = 0; axis < boxes.dimensions; ++axis) {
      const double normal = half_.normal[axis];
      sum += normal * (normal >= 0 ? boxes.low(axis, i) : boxes.high(axis, i));
    }
    return sum <= half_.offset;
  }

  HalfSpace half_;
};

}  // namespace

std::unique_ptr<RegionTest> make_half_space_test(const Arguments& arguments,
                                                 const HalfSpace& half) {
  if (arguments.layout().geographic && arguments.layout().boxes) {
    arguments.refuse("a geographic index of boxes cannot be searched by half-space");
  }
  arguments.check_size(half.normal.size(), "the normal");
  for (const double component : half.normal) {
    if (!(std::abs(component) <= max_coordinate)) {
      arguments.refuse("the normal has " + number_text(component) +
                       ", not a finite number within 1e150");
    }
  }
  if (std::isnan(half.offset)) arguments.refuse("the offset of the half-space is not a number");
  return std::make_unique<HalfSpaceTest>(half);
}

}  // namespace quadrille::detail
