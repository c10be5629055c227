// Every instruction set that this CPU runs gives the same answers.
#include "tests/engine/harness/fixture.hpp"

#include <hwy/targets.h>

#include <cmath>
#include <set>
#include <string>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace quadrille::test {
namespace {

class VectorTargets : public VariantTest {
 protected:
  void TearDown() override {
    hwy::SetSupportedTargetsForTest(0);
    VariantTest::TearDown();
  }
};

TEST_P(VectorTargets, GiveTheScalarResult) {
  Sampler sampler(options(), random);
  const Records records = sampler.records(500);
  const Oracle oracle(options(), records);
  build(records);
  std::vector<Ball> balls(10);
  for (Ball& ball : balls) {
    ball.center = sampler.point();
    ball.radius = read().nearest(ball.center, 40).back().distance;
  }

  // The oracle allows for rounding on the sphere, but the targets must agree to the last bit.
  std::optional<std::pair<std::vector<Neighbor>, Ids>> first;
  std::set<std::string> seen;
  const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (const std::int64_t target : targets) {
    hwy::SetSupportedTargetsForTest(target);
    SCOPED_TRACE(instruction_set());
    seen.emplace(instruction_set());
    const Index index = read();
    ASSERT_TRUE(answers_agree(index, oracle, sampler, random, lengthened(10)));

    std::pair<std::vector<Neighbor>, Ids> answers;
    for (const Ball& ball : balls) {
      std::ranges::copy(index.nearest(ball.center, 40), std::back_inserter(answers.first));
      std::ranges::copy(sorted(index.search(ball)), std::back_inserter(answers.second));
    }
    if (!first) first = answers;
    ASSERT_EQ(answers, *first);
  }
  EXPECT_GE(seen.size(), std::min<std::size_t>(targets.size(), 2));
}

QUADRILLE_TEST_OVER(VectorTargets, every_index());

using Discs = EngineTest;

TEST_F(Discs, EndAtTheReportedDistanceOnEveryScale) {
  std::vector<Point> points;
  for (int exponent = -1070; exponent < 495; exponent += 5) {
    points.push_back(
        {std::ldexp(random.real(1, 2), exponent), std::ldexp(random.real(1, 2), exponent)});
  }
  const Records records = numbered(points);
  const Index index = build({}, records);
  const Oracle oracle({}, records);
  for (const auto& [id, distance] : index.nearest({0, 0}, points.size())) {
    for (const double radius : {distance, std::nextafter(distance, 0), 1e300, infinity}) {
      ASSERT_TRUE(region_agrees(index, oracle, Ball{{0, 0}, radius})) << radius;
    }
  }
}

#ifdef __SSE2__
TEST_F(Discs, OfNoSizeAreAnsweredWhereSubnormalsAreFlushed) {
  const Index index = build({}, numbered({{1, 2}, {3, 4}}));
  constexpr unsigned flush_both_ways = 0x8040;
  const unsigned mode = _mm_getcsr();
  _mm_setcsr(mode | flush_both_ways);
  const Ids found = index.search(Ball{{3, 4}, 0});
  _mm_setcsr(mode);
  EXPECT_EQ(found, Ids{2});
}
#endif

}  // namespace
}  // namespace quadrille::test
