// Runs the C++ examples of the manual, and checks what their comments claim.

#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <cmath>
#include <iostream>

namespace quadrille::test {
namespace {

class Examples : public testing::Test {
 protected:
  Examples() { std::filesystem::current_path(directory_.path()); }
  ~Examples() override { std::filesystem::current_path(before_); }

 private:
  std::filesystem::path before_ = std::filesystem::current_path();
  TemporaryDirectory directory_;
};

TEST_F(Examples, OfTheReadme) {
  testing::internal::CaptureStdout();
#include "README.inc"
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "Paris, 343 km\n");
}

TEST_F(Examples, OfTheLibraryPage) {
#include "library.inc"
  EXPECT_EQ(paris->payload, "Paris");
  EXPECT_EQ(ids, std::vector<Id>{42});
  EXPECT_EQ(near_paris, 1U);
  EXPECT_EQ(five.size(), 2U);
  EXPECT_EQ(others, std::vector{five[1]});
  EXPECT_EQ(answers[1][0].id, 43U);
  EXPECT_EQ(db.read().index("stops").size(), 2U);
  for (const auto& found : {touching, inside, under_the_pin}) EXPECT_EQ(found, std::vector<Id>{1});
  EXPECT_EQ(closest, (std::vector<Neighbor>{{1, 5}}));
}

TEST_F(Examples, OfTheRastersPage) {
  auto db = Database::open("world.qdb", {.mode = Mode::create});
  const std::vector<std::uint32_t> top_rows(3600 * 8, 2);
#include "rasters.inc"
  EXPECT_EQ(here, 1U);
  EXPECT_EQ(shares.at(1).cells, 8U * 5U);
  EXPECT_EQ(land.value_at({0, 89.5}), 2U);
}

}  // namespace
}  // namespace quadrille::test
