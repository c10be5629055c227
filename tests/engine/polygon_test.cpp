#include "tests/engine/harness/fixture.hpp"

#include <cmath>
#include <numbers>

namespace quadrille::test {
namespace {

Polygon::Ring square(double least, double greatest) {
  return {{least, least}, {greatest, least}, {greatest, greatest}, {least, greatest}};
}

Point polar(double radius, double turns) {
  const double angle = 2 * std::numbers::pi * turns;
  return {radius * std::cos(angle), radius * std::sin(angle)};
}

template <class Vertex>
Polygon::Ring ring_of(int count, const Vertex& vertex) {
  Polygon::Ring ring(count);
  for (int i = 0; i < count; ++i) ring[i] = vertex(i);
  return ring;
}

class Polygons : public EngineTest {
 protected:
  /// Asks about vertices, points along edges, their neighbours among the doubles, and others.
  void expect_exact(const Parts& parts, std::size_t count) {
    std::vector<Point> points;
    while (points.size() < count) {
      const Polygon::Part& part = parts[random.below(parts.size())];
      const bool in_hole = !part.holes.empty() && random.one_in(2);
      const Polygon::Ring& ring =
          in_hole ? part.holes[random.below(part.holes.size())] : part.outer;
      const std::size_t i = random.below(ring.size());
      const Point& a = ring[i];
      const Point& b = ring[random.one_in(3) ? random.below(ring.size()) : (i + 1) % ring.size()];
      const double share = random.pick({0.0, 0.5, random.real(0, 1), random.real(0, 1)});
      const Point point{std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share)};
      points.push_back(point);
      points.push_back({std::nextafter(point[0], 0), point[1]});
      points.push_back({point[0], std::nextafter(point[1], random.sign())});
    }
    const Records records = numbered(points);
    const IndexOptions options{.kind = Kind::kd,
                               .leaf_capacity = random.pick<std::size_t>({1, 20, 150})};
    EXPECT_TRUE(region_agrees(build({options}, records), Oracle(options, records), parts));
  }
};

TEST_F(Polygons, EdgesAndVerticesAreInsideInEitherWinding) {
  const Index index = build({}, square_grid(40));
  Polygon::Ring outer = square(5, 25);
  Polygon::Ring hole = square(10, 20);
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(index.count(Polygon(outer)), 21 * 21);
    EXPECT_EQ(index.count(Polygon(outer, {hole})), 21 * 21 - 9 * 9);
    std::ranges::reverse(outer);
    EXPECT_EQ(index.count(Polygon(outer, {hole})), 21 * 21 - 9 * 9);
    hole.push_back(hole.front());
  }
  EXPECT_EQ(index.count(Polygon({{0, 0}, {10, 0}, {0, 10}})), 66);
}

TEST_F(Polygons, PartsUniteAndHolesBelongToTheirPart) {
  const Index index = build({}, square_grid(40));
  const auto count = [&](const Parts& parts) { return index.count(Polygon::from_parts(parts)); };
  EXPECT_EQ(count({}), 0);
  EXPECT_EQ(count({{square(0, 9)}, {square(0, 9)}}), 100);
  EXPECT_EQ(count({{square(0, 9)}, {square(5, 14)}}), 175);
  EXPECT_EQ(count({{square(0, 30), {square(4, 25)}}, {square(10, 19)}}), 31 * 31 - 400 + 100);
  EXPECT_EQ(count({{square(0, 30), {square(4, 15), square(9, 20)}}}), 31 * 31 - 175 + 22);
}

TEST_F(Polygons, AFlatRingIsItsEdges) {
  const Index index = build({}, square_grid(20));
  EXPECT_EQ(index.count(Polygon({{2, 2}, {9, 9}, {5, 5}})), 8);
  EXPECT_EQ(index.search(Polygon({{3, 1}, {3, 1}, {3, 1}})), Ids{23});
}

TEST_F(Polygons, AreExactAtEveryMagnitude) {
  for (std::size_t round = 0; round < lengthened(60); ++round) {
    const double unit = random.pick({1.0, 0.1, 5e-324, 1e-310, 1e-160, 1e148});
    const double offset = random.pick({0.0, 0.0, 1e15}) * std::min(unit, 1.0);
    const auto tangle = [&] {
      return ring_of(random.integer(3, 14), [&](int) {
        const double scale = random.one_in(12) ? random.pick({5e-324, 1.0, 1e148}) : unit;
        return Point{offset + random.integer(-9, 9) * scale, random.integer(-9, 9) * scale};
      });
    };
    Parts parts(1 + random.below(3));
    for (Polygon::Part& part : parts) {
      part.outer = tangle();
      while (random.one_in(3)) part.holes.push_back(tangle());
    }
    expect_exact(parts, 200);
  }
}

// A pass over the edges for each point would take minutes on these.
TEST_F(Polygons, AHundredThousandVerticesInAnyShape) {
  constexpr int count = 100'000;
  const auto star = [](int i) { return polar(i % 2 == 0 ? 1 : 0.01, 1.0 * i / count); };
  const auto comb = [](int i) {
    const double along = std::floor(i / 2.0) / count;
    const double across = i == 0 || i == count - 1 ? -0.1 : (i + 1) / 2 % 2;
    return Point{along + 0.6 * across, across - 0.6 * along};
  };
  const auto spiral = [](int i) {
    const double turns = std::min(i, count - 1 - i) / 100.0;
    return polar(turns + (i < count / 2 ? 1 : 1.4), turns);
  };
  Parts slices;
  for (int i = 0; i < count; i += 3) {
    slices.push_back({{{0, 0}, polar(1, 1.0 * i / count), polar(1, (i + 2.0) / count)}});
  }
  for (const Parts& parts : {Parts{{ring_of(count, star)}}, Parts{{ring_of(count, comb)}},
                             Parts{{ring_of(count, spiral)}}, slices}) {
    std::vector<Point> points(std::max<std::size_t>(lengthened(50'000), 100));
    for (Point& point : points) {
      const Point& near =
          parts[random.below(parts.size())].outer.at(parts.size() > 1 ? 1 : random.below(count));
      const double share = random.real(0, 1);
      point = {near[0] * share, near[1] * share};
    }
    const Ids found = sorted(build({}, numbered(points)).search(Polygon::from_parts(parts)));
    for (Id id = 1; id <= 50; ++id) {
      const Point& point = points[id - 1];
      ASSERT_EQ(std::ranges::binary_search(found, id), polygon_holds(parts, point[0], point[1]))
          << point;
    }
  }
}

TEST_F(Polygons, AreExactAlongTheEdgesOfManyRings) {
  Parts nested;
  Parts tiles;
  Polygon::Part sieve{square(-1, 40)};
  for (int i = 0; i < 400; ++i) {
    nested.push_back({square(-i - 1, i + 1), {square(-i - 0.5, i + 0.5)}});
    const double x = 2 * (i % 20);
    const double y = 2 * std::floor(i / 20.0);
    tiles.push_back({{{x, y}, {x + 2, y}, {x + 2, y + 2}}});
    sieve.holes.push_back(tiles.back().outer);
  }
  const auto ragged = [&](int i) { return polar(random.real(0.1, 1), i / 2000.0); };
  const auto scribble = [&](int) { return Point{random.real(0, 1), random.real(0, 1)}; };
  for (const Parts& parts : {nested, tiles, Parts{sieve}, Parts{{ring_of(2000, ragged)}},
                             Parts{{ring_of(300, scribble)}}}) {
    expect_exact(parts, 3000);
  }
}

TEST_F(Polygons, BadRingsAreRefusedByName) {
  const auto refused = [](const Parts& parts, std::initializer_list<std::string_view> words) {
    return fails(
        ErrorCode::invalid_argument, [&] { Polygon::from_parts(parts); }, words);
  };
  EXPECT_TRUE(refused({{{{0, 0}, {1, 1}}}}, {"outer ring", "at least 3"}));
  EXPECT_TRUE(refused({{square(0, 1)}, {square(0, 1), {{}}}}, {"part 2", "hole 1"}));
  EXPECT_TRUE(refused({{{{0, 0}, {1, 1, 1}, {2, 0}}}}, {"vertex 2", "2 coordinates"}));
  EXPECT_TRUE(refused({{square(0, not_a_number)}}, {"vertex 2", "nan"}));
  EXPECT_TRUE(refused({{square(-infinity, 0)}}, {"-inf"}));
  EXPECT_TRUE(refused({{square(0, 2e150)}}, {"2e+150"}));
}

}  // namespace
}  // namespace quadrille::test
