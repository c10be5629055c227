// The promise that a load takes at most 64 MiB beyond --memory, for rows near the limits.

#include "tests/support/confinement.hpp"
#include "tests/support/load_fixture.hpp"

#include <cstdint>

namespace quadrille::test {
namespace {

class HugeRows : public LoadFixture {
 protected:
  void SetUp() override {
    if (!can_limit_address_space) GTEST_SKIP() << "a sanitizer keeps memory of its own";
  }

  /// Letters that do not repeat, so that a block is nearly as large as its record.
  static std::string letters(std::size_t size) {
    std::string text(size, ' ');
    std::uint64_t state = 1;
    for (char& letter : text) {
      state = state * 6364136223846793005 + 1442695040888963407;
      letter = static_cast<char>('#' + (state >> 32) % 57);
    }
    return text;
  }

  /// Sampling can miss a peak, but never invents one.
  void expect_within_the_promise(const std::string& input, const std::string& flags) const {
    write("input", input);
    const std::string peak_kib = script("quadrille load db input --memory 16M " + flags + R"( &
      peak=0
      while now=$(grep -s RssAnon /proc/$!/status); do
        now=${now//[^0-9]/}
        peak=$((now > peak ? now : peak))
      done
      wait $!
      echo $peak)");
    EXPECT_GT(std::stoi(peak_kib), 8 << 10);
    EXPECT_LE(std::stoi(peak_kib), (16 + 64) << 10);
  }
};

TEST_F(HugeRows, OfGeoJson) {
  const std::string feature =
      R"({"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":{"a":")" +
      letters((16 << 20) - 200) + "\"}}\n";
  expect_within_the_promise(feature + feature + feature, "");
}

TEST_F(HugeRows, ThatCompressToNothingAndComeOutOfOrder) {
  std::string rows = "id,x,y,a\n";
  for (int row = 0; row < 100; ++row) {
    // Short and long rows take turns, so that the ranges of ids overlap and must be merged.
    rows += std::to_string(row) + ",1,2,a\n";
    rows += std::to_string(1000 - row) + ",1,2," + std::string(1 << 20, 'a') + '\n';
  }
  expect_within_the_promise(rows, "--id id");
}

}  // namespace
}  // namespace quadrille::test
