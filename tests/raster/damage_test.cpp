// Damage that no checksum shows, planted through the engine's own write path.
#include "engine/access.hpp"
#include "engine/transaction/open_transaction.hpp"
#include "tests/raster/grid.hpp"
#include "tests/support/temporary_directory.hpp"

#include <gtest/gtest.h>

namespace quadrille::test {
namespace {

using detail::Ref;

/// A raster of 12 by 7 whose root has a node to the south-west and a leaf to the south-east.
class RasterDamage : public testing::Test {
 protected:
  RasterDamage() {
    WriteTransaction transaction = database_.write();
    WritableRaster raster = transaction.create_raster("mask", {12, 7, {0, 0}, {1, 1}, 4});
    raster.fill({1, 1, 5, 5}, 1);
    raster.fill({8, 6, 1, 1}, 2);
    transaction.commit();
  }

  template <class Change>
  void plant(Change change) {
    WriteTransaction transaction = database_.write();
    open_ = detail::Access::state(transaction).get();
    change();
    transaction.commit();
  }

  // These are for `plant`'s callback.
  detail::Descriptor& descriptor() { return open_->edit("mask"); }
  std::byte* bytes_of(Ref ref) {
    return open_->write_view().pages().write(ref.page()).body + ref.offset();
  }
  detail::MutableNode root() { return {descriptor().layout, bytes_of(descriptor().root())}; }
  std::uint32_t* eastern_words() {
    return reinterpret_cast<std::uint32_t*>(bytes_of(root().child(2)) + detail::leaf_header_size);
  }

  [[nodiscard]] bool is_sound() const { return faults_of(database_).empty(); }

  testing::AssertionResult check_says(std::string_view words) {
    const std::string faults = faults_of(database_);
    return testing::AssertionResult(faults.find(words) != std::string::npos) << faults;
  }

  /// Returns how many of the ways to read it met damage.
  int read_every_way() {
    const Snapshot snapshot = database_.read();
    const Raster raster = snapshot.raster("mask");
    int refusals = 0;
    for (const auto& read : std::vector<std::function<void()>>{
             [&] {
               std::ignore = raster.read({0, 0, 12, 7});
             },
             [&] {
               std::ignore = raster.areas({{1, 1}, {11, 6}});
             },
             [&] { statistics(raster); },
             [&] {
               for (int i = 0; i < 12 * 7; ++i)
                 std::ignore = raster.value_at({i % 12 + 0.5, i / 12.0});
             },
             [&] {
               for_each_page(snapshot, [&](const PageInfo& page) {
                 return !read_page(snapshot, page.number).bytes.empty();
               });
             }}) {
      try {
        read();
      } catch (const Error& error) {
        EXPECT_EQ(error.code(), ErrorCode::damaged) << error.what();
        ++refusals;
      }
    }
    return refusals;
  }

 private:
  TemporaryDirectory directory_;
  Database database_ = Database::open(directory_ / "raster.qdb", {.mode = Mode::create});
  detail::OpenTransaction* open_ = nullptr;
};

TEST_F(RasterDamage, RunsThatShouldBeOne) {
  plant([&] { eastern_words()[0] = 0; });
  EXPECT_TRUE(check_says("runs are not those of its square"));
  EXPECT_GT(read_every_way(), 0);
}

TEST_F(RasterDamage, ARunThatStartsOutsideTheRaster) {
  plant([&] { eastern_words()[1] = 32; });
  EXPECT_TRUE(check_says("runs are not those of its square"));
}

TEST_F(RasterDamage, ATreeThatIsNotMinimal) {
  plant([&] { descriptor().options.leaf_capacity = 255; });
  EXPECT_TRUE(check_says("would fit in a leaf"));
}

TEST_F(RasterDamage, AHoleInTheRaster) {
  plant([&] { root().child(2) = Ref(); });
  EXPECT_TRUE(check_says("do not cover just the raster"));
  EXPECT_EQ(read_every_way(), 4);
}

TEST_F(RasterDamage, ACycle) {
  plant([&] { root().child(0) = descriptor().root(); });
  EXPECT_TRUE(check_says("not that of the square"));
  EXPECT_GT(read_every_way(), 0);
}

TEST_F(RasterDamage, ALevelHashThatLacksTheNodes) {
  plant([&] { descriptor().hash.levels.clear(); });
  EXPECT_TRUE(check_says("level hash"));
  EXPECT_EQ(read_every_way(), 1);
}

TEST_F(RasterDamage, WhateverAReaderRefusesTheCheckerReports) {
  constexpr std::uint64_t seed = 5;
  SCOPED_TRACE("seed " + std::to_string(seed));
  std::mt19937_64 random(seed);
  int refused = 0;
  for (int round = 0; round < 300; ++round) {
    const bool in_leaves = below(random, 3) == 0;
    const std::size_t offset = below(random, in_leaves ? 160 : 1200);
    const auto bit = static_cast<std::byte>(1U << below(random, 8));
    storage::PageNumber page{};
    const auto flip = [&] {
      if (page == storage::PageNumber::none) {
        page = (in_leaves ? root().child(2) : descriptor().root()).page();
      }
      bytes_of(Ref::node(Ref::Type::branch, page, offset))[0] ^= bit;
    };
    plant(flip);
    if (read_every_way() > 0) {
      ++refused;
      EXPECT_FALSE(is_sound()) << "round " << round;
    }
    plant(flip);
  }
  EXPECT_GT(refused, 20);
  EXPECT_TRUE(is_sound());
}

}  // namespace
}  // namespace quadrille::test
