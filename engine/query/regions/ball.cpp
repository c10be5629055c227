#include "engine/query/metric.hpp"
#include "engine/query/region_test.hpp"

#include <type_traits>

namespace quadrille::detail {
namespace {

/// Keys decide all but the records in a thin shell around the radius, whose distances are computed.
template <class Metric>
class BallTest final : public RegionTest {
 public:
  BallTest(const Metric& metric, std::size_t dimensions, double radius)
      : RegionTest(metric.extent(radius)),
        metric_(metric),
        dimensions_(dimensions),
        radius_(radius),
        shell_{Metric::key_floor(radius), Metric::key_ceiling(radius)} {}

  [[nodiscard]] Verdict classify(const Columns& children) const override {
    return metric_.classify(children, shell_);
  }

  [[nodiscard]] LeafMask match(const Columns& records) const override {
    ShellMasks masks = metric_.sift(
        records, {metric_.record_keys_are_tight() ? shell_.floor : -1, shell_.ceiling});
    if (std::ranges::max(masks.doubtful) == 0) return masks.within;
    alignas(64) double keys[padded_capacity];
    metric_.record_keys(records, keys);
    for_each_bit(masks.doubtful, [&](std::size_t i) {
      if (metric_.distance(records, i, keys[i]) <= radius_) set_bit(masks.within, i);
    });
    return masks.within;
  }

  [[nodiscard]] std::optional<Figure> figure() const override {
    if (!std::is_same_v<Metric, PlanarMetric> || dimensions_ != 2) return std::nullopt;
    // A radius whose square underflows would keep a CPU that flushes subnormals searching for it.
    if (radius_ < 1e-150) return std::nullopt;
    return Figure{*extent(), metric_.point(), PlanarMetric::greatest_key_within(radius_)};
  }

 private:
  Metric metric_;
  std::size_t dimensions_;
  double radius_;
  Shell shell_;
};

}  // namespace

std::unique_ptr<RegionTest> make_ball_test(const Arguments& arguments, const Ball& ball) {
  const Position center = arguments.position(ball.center, "the centre");
  arguments.check_distance(ball.radius, "the radius");
  const Kernels& kernels = kernels_for(arguments.layout().dimensions);
  return with_metric(kernels, arguments.layout(), center,
                     [&]<class Metric>(const Metric& metric) -> std::unique_ptr<RegionTest> {
                       return std::make_unique<BallTest<Metric>>(
                           metric, arguments.layout().dimensions, ball.radius);
                     });
}

}  // namespace quadrille::detail
