#include "tests/engine/harness/fixture.hpp"

#include <cmath>
#include <numbers>

namespace quadrille::test {
namespace {

constexpr double half_way_round = std::numbers::pi * earth_radius;

class Earth : public VariantTest {
 protected:
  /// Anywhere, but often near a pole or the antimeridian.
  Point place() {
    const double near = std::ldexp(random.real(0, 1), -random.integer(0, 30));
    const double longitude = random.one_in(4) ? 180 - near : random.real(0, 180);
    const double latitude = random.one_in(4) ? 90 - near : random.real(0, 90);
    return {longitude * random.sign(), latitude * random.sign()};
  }
};

TEST_P(Earth, TheAntimeridianIsOnePlace) {
  const Index index = build_geographic(numbered({{180, 10}, {-180, 10}, {179, 10}, {-179, 10}}));
  for (const double longitude : {180.0, -180.0}) {
    const Point point{longitude, 10};
    EXPECT_EQ(sorted(index.search(Box{point, point})), (Ids{1, 2}));
    EXPECT_EQ(sorted(index.search(Ball{point, 0})), (Ids{1, 2}));
    EXPECT_EQ(index.nearest(point, 2), (std::vector<Neighbor>{{1, 0}, {2, 0}}));
  }
  EXPECT_EQ(sorted(index.search(Box{{170, 0}, {180, 20}})), (Ids{1, 2, 3}));
  EXPECT_EQ(sorted(index.search(Box{{-180, 0}, {-170, 20}})), (Ids{1, 2, 4}));
  EXPECT_EQ(index.count(Box{{-180, 0}, {180, 20}}), 4);
  for (int i = 0; i < 50; ++i) {
    const auto both = index.nearest(place(), 2, {.region = Box{{180, 10}, {180, 10}}});
    ASSERT_EQ(ids_of(both), (Ids{1, 2}));
    ASSERT_EQ(both[0].distance, both[1].distance);
  }
}

TEST_P(Earth, EachPoleIsOnePlace) {
  for (const double pole : {90.0, -90.0}) {
    const Index index =
        build_geographic(numbered({{100, pole}, {-20, pole}, {0, pole}, {5, pole * 0.99}}));
    const Point point{55, pole};
    EXPECT_EQ(sorted(index.search(Box{point, point})), (Ids{1, 2, 3}));
    EXPECT_EQ(sorted(index.search(Ball{point, 0})), (Ids{1, 2, 3}));
    EXPECT_EQ(ids_of(index.nearest({-20, pole * 0.999}, 3)), (Ids{1, 2, 3}));
  }
}

TEST_P(Earth, LongitudesOver180AreWrapped) {
  const Index index = build_geographic(numbered({{190, 5}, {360, 5}, {100, 5}}));
  EXPECT_EQ(index.get(1), at(1, {-170, 5}));
  EXPECT_EQ(index.get(2), at(2, {0, 5}));
  EXPECT_EQ(index.nearest({190, 5}, 1), (std::vector<Neighbor>{{1, 0}}));
  EXPECT_EQ(index.search(Ball{{190, 5}, 0}), Ids{1});
  EXPECT_EQ(index.search(Box{{170, 0}, {200, 9}}), Ids{1});
  EXPECT_EQ(index.search(Box{{350, 0}, {10, 9}}), Ids{2});
  EXPECT_EQ(index.count(Box{{0, -90}, {360, 90}}), 3);
  EXPECT_EQ(index.count(Box{{-180, -90}, {360, 90}}), 3);
  EXPECT_EQ(index.locate({190, 5}).cell, index.locate({-170, 5}).cell);
}

TEST_P(Earth, ABoxJustShortOfAllTheWayRoundLeavesAGap) {
  const double last = std::nextafter(180.0, 0);
  const Index index = build_geographic(numbered({{last, 0}, {1e-30, 0}, {-last, 0}}));
  EXPECT_EQ(sorted(index.search(Box{{1e-20, 0}, {360, 0}})), (Ids{1, 3}));
  EXPECT_EQ(index.count(Box{{-180, 0}, {last, 0}}), 3);
  EXPECT_EQ(index.count(Box{{-180, 0}, {std::nextafter(last, 0), 0}}), 2);
}

TEST_P(Earth, PolygonsKnowEveryNameOfAPlace) {
  const Index index = build_geographic(numbered({{-180, 5}, {-175, 5}, {175, 5}, {77, 90}}));
  EXPECT_EQ(sorted(index.search(Polygon({{170, 0}, {180, 0}, {180, 9}, {170, 9}}))), (Ids{1, 3}));
  EXPECT_EQ(sorted(index.search(Polygon({{170, 0}, {190, 0}, {190, 9}, {170, 9}}))),
            (Ids{1, 2, 3}));
  EXPECT_EQ(index.search(Polygon({{0, 80}, {10, 80}, {5, 90}})), Ids{4});
}

TEST_P(Earth, TheAntipodeAndRadiiLargerThanThePlanet) {
  const Index index = build_geographic(numbered({{10, 20}, {-170, -20}, {-169, -20}}));
  const std::vector<Neighbor> all = index.nearest({10, 20}, 3);
  ASSERT_EQ(ids_of(all), (Ids{1, 3, 2}));
  EXPECT_NEAR(all[2].distance, half_way_round, 1);
  EXPECT_EQ(index.count(Ball{{10, 20}, half_way_round - 1000}), 2);
  for (const double radius : {all[2].distance, 2.1e7, 4e7, 4.1e7, 1e100, infinity}) {
    EXPECT_EQ(index.count(Ball{{10, 20}, radius}), 3) << radius;
  }
}

TEST_P(Earth, ABallEndsExactlyAtTheReportedDistance) {
  std::vector<Point> points(1500);
  for (Point& point : points) point = place();
  const Index index = build_geographic(numbered(points));
  const Oracle oracle(index.info().options, numbered(points));
  for (std::size_t round = 0; round < lengthened(12); ++round) {
    const Point center = place();
    ASSERT_TRUE(nearest_agrees(index, oracle, {center, random.one_in(2) ? points.size() : 10}));
    const std::vector<Neighbor> all = index.nearest(center, points.size());
    for (const std::size_t rank : {std::size_t{0}, random.below(all.size()), all.size() - 1}) {
      for (const double radius : {all[rank].distance, std::nextafter(all[rank].distance, 0)}) {
        const auto end = std::ranges::upper_bound(all, radius, {}, &Neighbor::distance);
        const std::vector<Neighbor> within(all.begin(), end);
        ASSERT_EQ(sorted(index.search(Ball{center, radius})), sorted(ids_of(within))) << center;
        ASSERT_EQ(index.count(Ball{center, radius}), within.size()) << center;
        ASSERT_EQ(index.nearest(center, all.size(), {.max_distance = radius}), within) << center;
      }
    }
  }
}

QUADRILLE_TEST_OVER(Earth, with_capacities(every_kind(), {1, 0}));

using EarthLimits = EngineTest;

TEST_F(EarthLimits, PlacesOffThePlanetAreRefused) {
  build({{.space = Space::geographic}}, {});
  const Index index = edit([](WritableIndex& writable) {
    const auto refused = [&](const Point& point, std::initializer_list<std::string_view> words) {
      return fails(
          ErrorCode::invalid_argument, [&] { writable.put(1, point); }, words);
    };
    EXPECT_TRUE(refused({48.86, 122.5}, {"latitude", "122.5", "swap"}));
    EXPECT_TRUE(refused({170, -90.5}, {"latitude", "-90.5"}));
    EXPECT_TRUE(refused({-180.5, 0}, {"longitude", "-180.5"}));
    EXPECT_TRUE(refused({361, 0}, {"longitude", "361"}));
  });
  EXPECT_EQ(index.size(), 0);
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] { (void)index.nearest({0, 91}, 1); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] { (void)index.count(Ball{{400, 0}, 1}); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] { (void)index.count(Box{{0, 5}, {1, 4}}); }));
}

}  // namespace
}  // namespace quadrille::test
