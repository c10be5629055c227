#include "engine/query/batch_order.hpp"

#include "engine/node/summary.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace quadrille::detail {
namespace {

constexpr std::size_t digit_bits = 10;
constexpr std::size_t key_bits = 3 * digit_bits;

/// Of a sample, so that a few far queries rarely squeeze the rest into one cell.
Summary extent_of(std::span<const double> queries, std::size_t width, std::size_t dimensions) {
  const std::size_t count = queries.size() / width;
  Summary extent;
  for (std::size_t i = 0; i < count; i += count / 256 + 1) {
    for (std::size_t axis = 0; axis < dimensions; ++axis) {
      const double x = queries[i * width + axis];
      if (std::isfinite(x)) extent.widen(axis, x, x);
    }
  }
  return extent;
}

/// Each query's key in the high half of a word, and its number in the low half.
std::vector<std::uint64_t> keyed(std::span<const double> queries, std::size_t width,
                                 std::size_t dimensions) {
  const std::size_t axis_bits = key_bits / dimensions;
  std::array<std::uint64_t, 256> spread{};
  for (std::size_t byte = 0; byte < spread.size(); ++byte) {
    for (std::size_t bit = 0; bit < 8; ++bit)
      spread[byte] |= (byte >> bit & 1) << (bit * dimensions);
  }
  const Summary extent = extent_of(queries, width, dimensions);
  const auto last_cell = static_cast<double>((1U << axis_bits) - 1);
  Position scale{};
  for (std::size_t axis = 0; axis < dimensions; ++axis)
    scale[axis] = last_cell / (extent.max[axis] - extent.min[axis]);

  std::vector<std::uint64_t> words(queries.size() / width);
  for (std::size_t i = 0; i < words.size(); ++i) {
    std::uint64_t key = 0;
    for (std::size_t axis = 0; axis < dimensions; ++axis) {
      const double scaled = (queries[i * width + axis] - extent.min[axis]) * scale[axis];
      const auto cell = static_cast<std::uint32_t>(scaled > 0 ? std::min(scaled, last_cell) : 0);
      key = key << 1 | spread[cell & 255] | spread[cell >> 8] << (8 * dimensions % 64);
    }
    words[i] = key << 32 | i;
  }
  return words;
}

}  // namespace

std::vector<std::uint32_t> batch_order(std::span<const double> queries, std::size_t width,
                                       std::size_t dimensions) {
  std::vector<std::uint64_t> words = keyed(queries, width, dimensions);
  std::vector<std::uint64_t> sorted(words.size());
  for (std::size_t shift = 32; shift < 32 + key_bits; shift += digit_bits) {
    std::array<std::uint32_t, 1 << digit_bits> starts{};
    for (const std::uint64_t word : words) ++starts[(word >> shift) % starts.size()];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const std::uint64_t word : words) sorted[starts[(word >> shift) % starts.size()]++] = word;
    words.swap(sorted);
  }
  std::vector<std::uint32_t> order(words.size());
  std::ranges::transform(words, order.begin(),
                         [](std::uint64_t word) { return static_cast<std::uint32_t>(word); });
  return order;
}

}  // namespace quadrille::detail
