// The global grid, along one axis. A cell of exponent e is [k * 2^e, (k + 1) * 2^e) for an integer
// k. All of this is exact for every double, because it works on their bits.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace quadrille::detail::grid {

/// A cell this small holds one double.
inline constexpr int finest_exponent = -1074;

/// Stands for the whole axis, which splits by sign. Coordinates stay below 2^499, so no real cell
/// has this exponent, or that of its halves.
inline constexpr int top_exponent = 501;
inline constexpr int side_exponent = top_exponent - 1;

inline constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63;

inline double power_of_two(int exponent) {
  if (exponent >= -1022) return std::bit_cast<double>(std::uint64_t(exponent + 1023) << 52);
  if (exponent < finest_exponent) return 0;
  return std::bit_cast<double>(std::uint64_t{1} << (exponent - finest_exponent));
}

inline double next_up(double x) {
  const auto bits = std::bit_cast<std::uint64_t>(x + 0.0);  // Adding zero turns -0.0 into 0.0.
  return std::bit_cast<double>(x < 0 ? bits - 1 : bits + 1);
}
inline double next_down(double x) { return -next_up(-x); }

/// A double as `mantissa * 2^exponent`.
struct Dyadic {
  std::int64_t mantissa;
  int exponent;

  explicit Dyadic(double x) {
    const auto bits = std::bit_cast<std::uint64_t>(x);
    const int biased = std::max(static_cast<int>(bits >> 52 & 0x7ff), 1);
    const auto magnitude =
        static_cast<std::int64_t>((bits & ~sign_bit) - (std::uint64_t(biased - 1) << 52));
    const std::int64_t sign = static_cast<std::int64_t>(bits) >> 63;
    mantissa = (magnitude ^ sign) - sign;
    exponent = biased - 1075;
  }
};

/// The lower edge of the cell around x. Never -0.0.
inline double corner(double x, int exponent) {
  const Dyadic value(x);
  if (exponent <= value.exponent) return x + 0.0;
  const std::int64_t number = value.mantissa >> std::min(exponent - value.exponent, 63);
  return static_cast<double>(number) * power_of_two(exponent);
}

/// The least double that is at least `edge + 2^exponent`, for an edge of such a cell.
inline double edge_after(double edge, int exponent) {
  const double sum = edge + power_of_two(exponent);
  return sum > edge ? sum : next_up(edge);
}

/// The least double in the upper half of the cell around x. If that half has none, the first past
/// the cell, so that `x >= center` always chooses the right half.
inline double center(double x, int exponent) {
  return exponent == top_exponent ? 0 : edge_after(corner(x, exponent), exponent - 1);
}

/// The exponent of the smallest cell that holds both. `finest_exponent` if they are equal.
inline int parting_exponent(double a, double b) {
  if (a == b) return finest_exponent;
  if ((a < 0) != (b < 0)) return top_exponent;
  // Cells are closed below, so a negative number lies with the magnitudes just under its own.
  const auto magnitude = [](double x) {
    return (std::bit_cast<std::uint64_t>(x) & ~sign_bit) - (x < 0 ? 1 : 0);
  };
  const std::uint64_t difference = magnitude(a) ^ magnitude(b);
  const int biased = std::max(static_cast<int>(std::max(magnitude(a), magnitude(b)) >> 52), 1);
  return biased - 1075 + std::min(64 - std::countl_zero(difference), 53);
}

}  // namespace quadrille::detail::grid
