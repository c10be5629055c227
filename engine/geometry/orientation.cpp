#include "engine/geometry/orientation.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace quadrille::detail {
namespace {

__extension__ using WideInteger = __int128;

/// `mantissa * 2^exponent`, up to a factor that all terms share.
struct ExactTerm {
  WideInteger mantissa;
  int exponent;
};

ExactTerm exact_term(double value) {
  constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const auto exponent = static_cast<int>((bits >> 52) & 0x7ff);
  const WideInteger size = (bits & (hidden_bit - 1)) | (exponent != 0 ? hidden_bit : 0);
  return {std::signbit(value) ? -size : size, std::max(exponent, 1)};
}

ExactTerm exact_product(double a, double b) {
  const ExactTerm first = exact_term(a);
  const ExactTerm second = exact_term(b);
  return {first.mantissa * second.mantissa, first.exponent + second.exponent};
}

/// Adds from the least exponent up, rounding the sum down to each term's unit in turn. What is
/// rounded away stays under one unit, so it matters only if the rest comes to zero. Six products
/// of 106 bits cannot overflow.
int sign_of_sum(std::array<ExactTerm, 6> terms) {
  std::ranges::sort(terms, {}, &ExactTerm::exponent);
  WideInteger sum = 0;
  bool has_remainder = false;
  int exponent = terms.front().exponent;
  for (const ExactTerm& term : terms) {
    const int shift = std::min(term.exponent - exponent, 120);
    has_remainder |= (sum & ((WideInteger{1} << shift) - 1)) != 0;
    sum = (sum >> shift) + term.mantissa;
    exponent = term.exponent;
  }
  if (sum != 0) return sum > 0 ? 1 : -1;
  return has_remainder ? 1 : 0;
}

int sign_of_difference(double a, double b) {
  return static_cast<int>(a > b) - static_cast<int>(a < b);
}

}  // namespace

int exact_orientation(const Line& line, Vertex point) {
  const auto& [a, b] = line;

  // The usual ties, shared vertices and lines along an axis, need no arithmetic.
  if (point == b) return 0;
  const int first = sign_of_difference(b.x, a.x) * sign_of_difference(point.y, a.y);
  const int second = sign_of_difference(b.y, a.y) * sign_of_difference(point.x, a.x);
  if (first == 0 || second == 0) return first - second;

  return sign_of_sum({exact_product(a.x, b.y), exact_product(-a.y, b.x),
                      exact_product(b.x, point.y), exact_product(-b.y, point.x),
                      exact_product(point.x, a.y), exact_product(-point.y, a.x)});
}

}  // namespace quadrille::detail
