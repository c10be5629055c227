// The edges of the raster API: extreme sizes, wrong calls, and company in the file.
#include "tests/raster/grid.hpp"
#include "tests/support/temporary_directory.hpp"
#include "tests/support/throws_error.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>

namespace quadrille::test {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();
const Box everywhere{{-endless, -endless}, {endless, endless}};

testing::AssertionResult refuses(std::string_view words, const std::function<void()>& call) {
  return throws_error(ErrorCode::invalid_argument, words, call);
}

class RasterApi : public testing::Test {
 protected:
  TemporaryDirectory directory_;
  Database database_ = Database::open(directory_ / "raster.qdb", {.mode = Mode::create});
  WriteTransaction transaction_ = database_.write();
};

TEST_F(RasterApi, TheLargestRasterCostsOnlyItsDetail) {
  constexpr std::uint32_t side = UINT32_MAX;
  WritableRaster raster = transaction_.create_raster("vast", {side, side}, 7);
  raster.fill({side - 3, 0, 3, 2}, UINT32_MAX);
  raster.fill({0, side - (1U << 31), 1U << 31, 1U << 31}, 1);
  transaction_.commit();
  database_.seal(directory_ / "sealed.qdb");

  const Database sealed = Database::open(directory_ / "sealed.qdb");
  EXPECT_EQ(faults_of(sealed), "");
  const Snapshot snapshot = sealed.read();
  const Raster vast = snapshot.raster("vast");
  EXPECT_LT(snapshot.file_info().file_bytes, 64 << 10);
  EXPECT_EQ(vast.value_at({side, side}), UINT32_MAX);
  EXPECT_EQ(vast.value_at({side - 3.5, side}), 7);
  EXPECT_EQ(vast.value_at({0, 0}), 1);
  const std::vector<ValueArea> areas = vast.areas(everywhere);
  ASSERT_EQ(areas.size(), 3);
  EXPECT_EQ(areas[0].cells, 1ULL << 62);
  EXPECT_EQ(areas[1].cells, std::uint64_t{side} * side - (1ULL << 62) - 6);
  EXPECT_EQ(areas[2].cells, 6);
  EXPECT_EQ(statistics(vast).height, 33);
}

TEST_F(RasterApi, ABoxTakesTheCellsWhoseCentresItHolds) {
  const Raster raster = transaction_.create_raster("mask", {10, 4, {100, 200}, {2, 10}});
  EXPECT_EQ(raster.info().bounds, (Box{{100, 200}, {120, 240}}));
  EXPECT_EQ(raster.window_of(everywhere), (Window{0, 0, 10, 4}));
  EXPECT_EQ(raster.window_of({{102, 200}, {106, 210}}), (Window{1, 3, 2, 1}));
  EXPECT_EQ(raster.window_of({{103, 235}, {103, 235}}), (Window{1, 0, 1, 1}));
  EXPECT_EQ(raster.window_of({{103.1, 200}, {104.9, 240}}).cells(), 0);
  EXPECT_TRUE(raster.areas({{0, 0}, {1, 1}}).empty());
}

TEST_F(RasterApi, RefusesOptionsThatMakeNoRaster) {
  const std::vector<std::pair<RasterOptions, std::string>> cases = {
      {{0, 5}, "at least 1"},
      {{5, 5, {1, 2, 3}}, "2 coordinates"},
      {{5, 5, {NAN, 0}}, "nan"},
      {{5, 5, {0, 0}, {1, 0}}, "above 0"},
      {{5, 5, {0, 0}, {1e150, 1}}, "1e150"},
      {{5, 5, {1e20, 0}}, "told apart"},
      {{5, 5, {0, 0}, {1, 1}, 256}, "1 to 255"},
  };
  for (const auto& bad : cases) {
    EXPECT_TRUE(refuses(bad.second, [&] { transaction_.create_raster("mask", bad.first); }));
  }
  EXPECT_TRUE(refuses("create_raster",
                      [&] { transaction_.create_index("mask", {.shape = Shape::raster}); }));
  EXPECT_TRUE(transaction_.index_names().empty());
}

TEST_F(RasterApi, ARefusedCallChangesNothing) {
  WritableRaster raster = transaction_.create_raster("mask", {4, 3}, 5);
  EXPECT_TRUE(refuses("4 by 3", [&] { raster.fill({2, 0, 3, 1}, 1); }));
  EXPECT_TRUE(refuses("4 by 3", [&] { raster.fill({0, UINT32_MAX, 1, 2}, 1); }));
  EXPECT_TRUE(refuses("4 by 3", [&] { std::ignore = raster.read({0, 0, UINT32_MAX, 1U << 30}); }));
  EXPECT_TRUE(refuses("4 cells", [&] { raster.write({0, 0, 2, 2}, Values(3)); }));
  EXPECT_TRUE(refuses("finite", [&] { std::ignore = raster.value_at({NAN, 0}); }));
  EXPECT_TRUE(refuses("3 coordinates", [&] { std::ignore = raster.value_at({0, 0, 0}); }));
  EXPECT_TRUE(refuses("reversed", [&] { std::ignore = raster.areas({{2, 0}, {1, 1}}); }));
  raster.fill({1, 1, 0, 2}, 1);
  transaction_.commit();
  EXPECT_EQ(database_.read().raster("mask").read({0, 0, 4, 3}), Values(12, 5));
}

TEST_F(RasterApi, SharesAFileWithPointsButNotTheirCalls) {
  transaction_.create_raster("mask", {4, 4}, 3);
  transaction_.create_index("towns").put(1, Point{2, 2});
  EXPECT_TRUE(throws_error(ErrorCode::already_exists, "towns", [&] {
    transaction_.create_raster("towns", {1, 1});
  }));
  EXPECT_TRUE(refuses("\"mask\" is a raster", [&] { std::ignore = transaction_.index("mask"); }));
  EXPECT_TRUE(refuses("not a raster", [&] { std::ignore = transaction_.raster("towns"); }));
  transaction_.commit();
  EXPECT_TRUE(refuses("cannot append", [&] {
    const BulkLoader loader(database_, "mask", {}, {.if_exists = IfExists::append});
  }));

  database_.compact(directory_ / "copy.qdb");
  const Snapshot snapshot = Database::open(directory_ / "copy.qdb").read();
  EXPECT_EQ(snapshot.index_shape("mask"), Shape::raster);
  EXPECT_EQ(snapshot.raster("mask").value_at({2, 2}), 3);
  EXPECT_EQ(snapshot.index("towns").size(), 1);
  EXPECT_TRUE(refuses("is a raster", [&] { std::ignore = snapshot.index("mask"); }));
  EXPECT_TRUE(refuses("not a raster", [&] { std::ignore = snapshot.raster("towns"); }));

  BulkLoader(database_, "mask", {}, {.if_exists = IfExists::replace}).finish();
  EXPECT_EQ(database_.read().index_shape("mask"), Shape::point);
  EXPECT_EQ(faults_of(database_), "");
}

TEST_F(RasterApi, HandlesEndWithTheirRasterOrTransaction) {
  WritableRaster dropped = transaction_.create_raster("dropped", {4, 4});
  WritableRaster kept = transaction_.create_raster("kept", {4, 4});
  transaction_.drop_index("dropped");
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "dropped", [&] { dropped.fill({0, 0, 1, 1}, 1); }));
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "in progress", [&] {
    walk_tree(kept, [&](const TreeItem& /*item*/) {
      kept.fill({0, 0, 1, 1}, 1);
      return true;
    });
  }));
  transaction_.commit();
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "ended", [&] {
    std::ignore = kept.value_at({0, 0});
  }));
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "empty", [] { std::ignore = Raster().info(); }));
}

}  // namespace
}  // namespace quadrille::test
