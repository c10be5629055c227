#include "engine/query/metric.hpp"
#include "engine/query/region_test.hpp"

namespace quadrille::detail {
namespace {

/// Keys decide all but the records in a thin shell around the radius, whose distances are computed.
template <class Metric>
class BallTest final : public RegionTest {
 public:
  BallTest(const Kernels& kernels, const Metric& metric, double radius)
      : kernels_(kernels),
        metric_(metric),
        radius_(radius),
        floor_(Metric::key_floor(radius)),
        ceiling_(Metric::key_ceiling(radius)) {}

  [[nodiscard]] Verdict classify(const Columns& children) const override {
    alignas(64) double nearest[max_slots + 7];
    alignas(64) double farthest[max_slots + 7];
    metric_.nearest_keys(children, nearest);
    metric_.farthest_keys(children, farthest);
    Verdict verdict;
    for (std::size_t i = 0; i < children.size; ++i) {
      verdict.touched |= (nearest[i] <= ceiling_ ? 1U : 0U) << i;
      verdict.covered |= (farthest[i] <= floor_ ? 1U : 0U) << i;
    }
    return verdict;
  }

  [[nodiscard]] LeafMask match(const Columns& records) const override {
    alignas(64) double keys[padded_capacity];
    metric_.record_keys(records, keys);
    LeafMask doubtful = kernels_.at_most(keys, records.size, ceiling_);
    LeafMask mask{};
    if (metric_.record_keys_are_tight()) mask = kernels_.at_most(keys, records.size, floor_);
    for (std::size_t word = 0; word < mask.size(); ++word) doubtful[word] &= ~mask[word];
    for_each_bit(doubtful, [&](std::size_t i) {
      if (metric_.distance(records, i, keys[i]) <= radius_) set_bit(mask, i);
    });
    return mask;
  }

 private:
  const Kernels& kernels_;
  Metric metric_;
  double radius_;
  double floor_;
  double ceiling_;
};

}  // namespace

std::unique_ptr<RegionTest> make_ball_test(const Arguments& arguments, const Ball& ball) {
  const Position center = arguments.position(ball.center, "the centre");
  arguments.check_distance(ball.radius, "the radius");
  const Kernels& kernels = kernels_for(arguments.layout().dimensions);
  return with_metric(kernels, arguments.layout(), center,
                     [&]<class Metric>(const Metric& metric) -> std::unique_ptr<RegionTest> {
                       return std::make_unique<BallTest<Metric>>(kernels, metric, ball.radius);
                     });
}

}  // namespace quadrille::detail
