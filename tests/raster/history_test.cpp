// Random histories of a raster, beside a plain array.
#include "tests/raster/grid.hpp"
#include "tests/support/temporary_directory.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <optional>

namespace quadrille::test {
namespace {

struct Setting {
  std::uint32_t width;
  std::uint32_t height;
  std::size_t leaf_capacity;
  std::size_t buffer_bytes;
  int transactions;

  friend std::ostream& operator<<(std::ostream& stream, const Setting& setting) {
    return stream << setting.width << " by " << setting.height << ", capacity "
                  << setting.leaf_capacity;
  }
};

class RasterHistory : public testing::TestWithParam<Setting> {
 protected:
  void reopen() {
    database_.reset();
    database_ = Database::open(directory_ / "raster.qdb",
                               {.mode = Mode::create, .buffer_bytes = GetParam().buffer_bytes});
  }

  /// Mostly few and small, so that squares merge and leaves are narrow.
  std::uint32_t any_value() {
    const std::uint32_t kind = below(random_, 12);
    return kind == 0 ? UINT32_MAX : kind == 1 ? below(random_, UINT32_MAX) : kind % 3;
  }

  /// Of any size from none to all, and often on the edges of squares.
  Window any_window() {
    const std::uint32_t step = 1U << (below(random_, 2) * below(random_, 6));
    const auto interval = [&](std::uint32_t size) {
      const std::uint32_t start = below(random_, size) / step * step;
      const std::uint32_t length =
          step * (1 + below(random_, 1 + (size >> below(random_, 4)) / step));
      return std::pair(start, below(random_, 40) == 0 ? 0 : std::min(length, size - start));
    };
    const auto [x, width] = interval(options_.width);
    const auto [y, height] = interval(options_.height);
    return {x, options_.height - y - height, width, height};
  }

  void change(WritableRaster& raster, Grid& grid) {
    const Window window = below(random_, 25) == 0 ? grid.whole() : any_window();
    Values values(window.cells(), any_value());
    if (below(random_, 2) == 0) {
      if (!values.empty()) raster.fill(window, values[0]);
    } else {
      const std::uint32_t rarity = 1U << below(random_, 8);
      for (std::uint32_t& value : values) value = below(random_, rarity) == 0 ? any_value() : value;
      raster.write(window, values);
    }
    grid.write(window, values);
  }

  /// In quarters of a cell, so that many fall on edges and centres. Some are outside.
  double any_cells(std::uint32_t size) { return below(random_, 4 * size + 9) / 4.0 - 1; }
  Point place(double x, double y) const {
    return {options_.origin[0] + x * options_.cell_size[0],
            options_.origin[1] + y * options_.cell_size[1]};
  }

  void compare_answers(const Raster& raster, const Grid& grid) {
    for (int i = 0; i < 200; ++i) {
      const double x = any_cells(grid.width);
      const double y = any_cells(grid.height);
      std::optional<std::uint32_t> expected;
      if (x >= 0 && y >= 0 && x <= grid.width && y <= grid.height) {
        expected = grid.at(std::min(static_cast<std::uint32_t>(x), grid.width - 1),
                           grid.height - std::min(static_cast<std::uint32_t>(y) + 1, grid.height));
      }
      ASSERT_EQ(raster.value_at(place(x, y)), expected) << x << ", " << y;
    }
    const auto [left, right] = std::minmax({any_cells(grid.width), any_cells(grid.width)});
    const auto [bottom, top] = std::minmax({any_cells(grid.height), any_cells(grid.height)});
    const Box box{place(left, bottom), place(right, top)};
    ASSERT_TRUE(raster.areas(box) == grid.areas(options_, box));
    const Window window = any_window();
    ASSERT_TRUE(raster.read(window) == grid.read(window));
  }

  void compare_all(const Database& database, const Grid& grid) {
    ASSERT_EQ(faults_of(database), "");
    const Snapshot snapshot = database.read();
    const Raster raster = snapshot.raster("mask");
    ASSERT_TRUE(raster.read(grid.whole()) == grid.values);
    ASSERT_EQ(statistics(raster).leaves,
              grid.uniform_squares(0, 0, std::bit_ceil(std::max(grid.width, grid.height))));
    compare_answers(raster, grid);
  }

  void run_transaction(Grid& committed) {
    const Snapshot before = database_->read();
    WriteTransaction transaction = database_->write();
    WritableRaster raster = transaction.raster("mask");
    Grid grid = committed;
    for (std::uint32_t left = 1 + below(random_, 8); left > 0; --left) {
      change(raster, grid);
      if (below(random_, 4) == 0) compare_answers(raster, grid);
    }
    if (below(random_, 5) == 0) return;
    transaction.commit();
    compare_answers(before.raster("mask"), committed);
    committed = grid;
  }

  void compare_copies(const Grid& grid) {
    database_->compact(directory_ / "compact.qdb");
    database_->seal(directory_ / "raw.qdb");
    database_->seal(directory_ / "zstd.qdb", {.zstd = true});
    for (const char* name : {"compact.qdb", "raw.qdb", "zstd.qdb"}) {
      SCOPED_TRACE(name);
      const Database copy = Database::open(directory_ / name, {.buffer_bytes = 64 << 10});
      compare_all(copy, grid);
      EXPECT_EQ(copy.read().raster("mask").metadata("legend"), "0 is sea");
      EXPECT_TRUE(copy.read().raster("mask").info().options == options_);
    }
  }

  std::size_t pages_of_raster() {
    std::size_t pages = 0;
    for_each_page(database_->read(), [&](const PageInfo& page) {
      pages += page.type == "catalog" || page.type == "free list" ? 0 : 1;
      return true;
    });
    return pages;
  }

  /// --gtest_random_seed=N gives other histories.
  const std::uint64_t seed_ = GetParam().width + 1000 * GTEST_FLAG_GET(random_seed);
  std::mt19937_64 random_{seed_};
  const RasterOptions options_{
      GetParam().width, GetParam().height, {-40, 7.5}, {0.25, 2}, GetParam().leaf_capacity};
  TemporaryDirectory directory_;
  std::optional<Database> database_;
};

TEST_P(RasterHistory, AgreesWithAnArrayAndGivesEveryPageBack) {
  SCOPED_TRACE("seed " + std::to_string(seed_));
  Grid grid(options_.width, options_.height, 2);
  reopen();
  WriteTransaction transaction = database_->write();
  transaction.create_raster("mask", options_, 2).set_metadata("legend", "0 is sea");
  transaction.commit();

  for (int i = 0; i < GetParam().transactions; ++i) {
    SCOPED_TRACE("transaction " + std::to_string(i));
    ASSERT_NO_FATAL_FAILURE(run_transaction(grid));
    if (below(random_, 4) == 0) reopen();
    ASSERT_NO_FATAL_FAILURE(compare_all(*database_, grid));
  }
  compare_copies(grid);

  // In strips, so that the pages go by merging.
  transaction = database_->write();
  const std::uint32_t strip = 1 + grid.width / 7;
  for (std::uint32_t column = 0; column < grid.width; column += strip) {
    transaction.raster("mask").fill({column, 0, std::min(strip, grid.width - column), grid.height},
                                    9);
  }
  transaction.commit();
  compare_all(*database_, Grid(grid.width, grid.height, 9));
  EXPECT_EQ(pages_of_raster(), 1);

  transaction = database_->write();
  WritableRaster raster = transaction.raster("mask");
  for (int i = 0; i < 5; ++i) change(raster, grid);
  transaction.drop_index("mask");
  transaction.commit();
  EXPECT_EQ(faults_of(*database_), "");
  EXPECT_EQ(pages_of_raster(), 0);
}

constexpr std::size_t ample = 64 << 20;
constexpr std::size_t scant = 64 << 10;

INSTANTIATE_TEST_SUITE_P(Sizes, RasterHistory,
                         testing::ValuesIn(std::vector<Setting>{
                             {1, 1, 1, ample, 10},
                             {2, 3, 1, ample, 40},
                             {16, 16, 4, ample, 80},
                             {65, 33, 1, ample, 80},
                             {100, 129, 7, scant, 60},
                             {1, 700, 2, ample, 40},
                             {530, 300, 255, ample, 25},
                             {290, 515, 255, scant, 25},
                             {140'000, 2, 255, ample, 12},
                         }));

}  // namespace
}  // namespace quadrille::test
