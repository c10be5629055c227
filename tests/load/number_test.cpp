#include "tools/input/number.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <cstdint>
#include <random>

namespace quadrille::test {
namespace {

using tools::DecimalMark;
using tools::parse_number;

TEST(Number, ReadsTheUsualSpellings) {
  for (const char* text :
       {"12.5", "+12.5", " 12.5\t", "1.25e1", "125E-1", "012.50", "\u00A012.5"}) {
    EXPECT_EQ(parse_number(text), 12.5) << text;
  }
  EXPECT_EQ(parse_number("-.5"), -0.5);
  EXPECT_EQ(parse_number("\u22127."), -7);
  EXPECT_TRUE(std::signbit(parse_number("-0").value()));
}

TEST(Number, RefusesJunkAndWhatNoDoubleHolds) {
  for (const char* text : {"", " ", "-", "12.5x", "12.5°", "1 2", "1.2.3", "0x10", "1e", "+-1",
                           "--1", "- 1", "5-", "(5)", "1,5", "1e999", "1e-999"}) {
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
  }
}

TEST(Number, NeverTakesThousandsForAFraction) {
  EXPECT_EQ(parse_number("1,234", DecimalMark::comma), 1.234);
  EXPECT_EQ(parse_number("1,234", DecimalMark::unknown), std::nullopt);
  EXPECT_EQ(parse_number("0,234", DecimalMark::unknown), 0.234);
  EXPECT_EQ(parse_number("1,5", DecimalMark::point), std::nullopt);
  EXPECT_EQ(parse_number("1.234", DecimalMark::comma), std::nullopt);
  EXPECT_EQ(parse_number("1.5", DecimalMark::comma), 1.5);
  for (const char* text : {"1.234,5", "1,234.5", "1,234,567", "1,"}) {
    EXPECT_EQ(parse_number(text, DecimalMark::comma), std::nullopt) << text;
  }
}

TEST(Number, ReadsBackEveryBit) {
  constexpr std::uint64_t seed = 1;
  SCOPED_TRACE(fmt::format("seed {}", seed));
  std::mt19937_64 random(seed);
  for (int round = 0; round < 20000; ++round) {
    const std::uint64_t bits = random() >> (round % 2 == 0 ? 0 : random() % 64);  // Subnormals too.
    const auto number = std::bit_cast<double>(bits);
    if (std::isnan(number)) continue;
    ASSERT_EQ(std::bit_cast<std::uint64_t>(parse_number(fmt::format("{}", number)).value()), bits);
  }
}

}  // namespace
}  // namespace quadrille::test
