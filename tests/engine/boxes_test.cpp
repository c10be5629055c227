// Indexes whose records are rectangles. The model test gives them random histories.
#include "tests/engine/harness/fixture.hpp"

namespace quadrille::test {
namespace {

Record spanning(Id id, const Point& least, const Point& greatest) {
  return {{id, least, greatest}, {}};
}

using Boxes = VariantTest;

TEST_P(Boxes, IntersectLieWithinAndContain) {
  const Index index = build({spanning(1, {0, 0}, {10, 10}), spanning(2, {2, 2}, {3, 3}),
                             spanning(3, {10, 4}, {12, 5}), spanning(4, {20, 20}, {20, 20}),
                             spanning(5, {-1e9, -1e9}, {1e9, 1e9})});
  EXPECT_EQ(sorted(index.search(Box{{3, 3}, {10, 4}})), (Ids{1, 2, 3, 5}));
  EXPECT_EQ(sorted(index.search(Within{{{0, 0}, {10, 10}}})), (Ids{1, 2}));
  EXPECT_EQ(sorted(index.search(Containing{{{2, 2}, {3, 4}}})), (Ids{1, 5}));
  EXPECT_EQ(sorted(index.search(Containing{{{20, 20}, {20, 20}}})), (Ids{4, 5}));
  EXPECT_EQ(sorted(index.search(Ball{{15, 9}, 5})), (Ids{1, 3, 5}));
  EXPECT_EQ(index.nearest({15, 9}, 3), (std::vector<Neighbor>{{5, 0}, {1, 5}, {3, 5}}));
  EXPECT_EQ(index.get(3), spanning(3, {10, 4}, {12, 5}));
}

TEST_P(Boxes, AnyNumberMayShareACentre) {
  Records records;
  for (Id id = 1; id <= 1500; ++id) {
    const auto half = static_cast<double>(1 + id * 7 % 500);
    records.push_back(spanning(id, {8 - half, 8 - half}, {8 + half, 8 + half}));
  }
  const Oracle oracle(options(), records);
  const Index index = build(records);
  EXPECT_TRUE(region_agrees(index, oracle, Box{{300, 300}, {301, 301}}));
  EXPECT_TRUE(region_agrees(index, oracle, Within{{{-99, -99}, {99, 99}}}));
  EXPECT_TRUE(nearest_agrees(index, oracle, {{900, 0}, 10}));
  EXPECT_TRUE(nearest_agrees(index, oracle, {{400, 0}, 10}));
}

TEST_P(Boxes, MayCrossTheAntimeridian) {
  const Index index =
      build_geographic({spanning(1, {170, -10}, {-170, 10}), spanning(2, {-5, -5}, {5, 5}),
                        spanning(3, {175, 0}, {185, 1}), spanning(4, {0, 50}, {360, 60})});
  EXPECT_EQ(index.get(3), spanning(3, {175, 0}, {-175, 1}));
  EXPECT_EQ(index.search(Box{{-1, -1}, {1, 1}}), Ids{2});
  EXPECT_EQ(sorted(index.search(Box{{-176, 0}, {-175, 1}})), (Ids{1, 3}));
  EXPECT_EQ(sorted(index.search(Box{{160, -20}, {-160, 20}})), (Ids{1, 3}));
  EXPECT_EQ(index.search(Within{{{174, -20}, {-160, 20}}}), Ids{3});
  EXPECT_EQ(index.search(Containing{{{172, 0}, {-172, 1}}}), Ids{1});
  EXPECT_EQ(index.search(Containing{{{-90, 55}, {90, 55}}}), Ids{4});
  EXPECT_EQ(index.nearest({180, 5}, 1), (std::vector<Neighbor>{{1, 0}}));
  EXPECT_NEAR(index.nearest({-169, 0}, 1).at(0).distance, 111'195, 1);
}

TEST_P(Boxes, RefuseWhatIsNoBox) {
  build({spanning(1, {0, 0}, {1, 1})});
  const Index index = edit([](WritableIndex& writable) {
    for (const Box& box : {Box{{2, 0}, {1, 1}}, Box{{0, 0}, {1, infinity}}, Box{{0, 0}, {1, 1, 1}},
                           Box{{0, not_a_number}, {1, 1}}}) {
      EXPECT_TRUE(fails(ErrorCode::invalid_argument, [&] { writable.put(1, box); })) << box;
    }
  });
  EXPECT_EQ(index.get(1), spanning(1, {0, 0}, {1, 1}));
  const Polygon triangle({{0, 0}, {1, 0}, {0, 1}});
  EXPECT_TRUE(
      fails(ErrorCode::invalid_argument, [&] { (void)index.count(triangle); }, {"polygon"}));
}

QUADRILLE_TEST_OVER(Boxes, with_both_fillings(with_capacities({{{.shape = Shape::box}}}, {1, 0})));

}  // namespace
}  // namespace quadrille::test
