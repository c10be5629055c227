#include "tools/subcommands/load/progress_bar.hpp"

#include <gmock/gmock.h>

namespace quadrille::test {
namespace {

using tools::progress_line;

TEST(ProgressLine, ShowsTheRateAndTheTimeLeft) {
  EXPECT_EQ(progress_line({"Reading", 0.25, 60'000'000, 25}, 80),
            "Reading  [#####---------------]  25%  60,000,000 records  2.4M/s  1:15 left");
  EXPECT_EQ(progress_line({"Reading", std::nullopt, 9000, 2}, 80), "Reading  9,000 records  4k/s");
  EXPECT_EQ(progress_line({"Building", 0.001, 10, 10}, 50), "Building    0%  1/s  2:46:30 left");
}

TEST(ProgressLine, NeverWraps) {
  for (std::size_t columns = 0; columns < 200; ++columns) {
    EXPECT_LE(progress_line({"Reading", 1.5, 10'000'000'000, 1e-3}, columns).size(), columns);
  }
}

}  // namespace
}  // namespace quadrille::test
