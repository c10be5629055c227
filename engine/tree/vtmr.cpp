#include "engine/tree/vtmr.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

namespace quadrille::detail {
namespace {

constexpr std::size_t most_sampled = std::size_t{1} << 17;

/// One axis of the sample, in ascending order: each coordinate and whose it is.
using Ranking = std::vector<std::pair<double, std::uint32_t>>;

Ranking ranking(Rows rows, std::size_t size, std::size_t axis) {
  Ranking ranked(size);
  for (std::uint32_t i = 0; i < size; ++i) ranked[i] = {rows[i * rows.size() / size][axis], i};
  std::ranges::sort(ranked, {}, &Ranking::value_type::first);
  return ranked;
}

double variance_to_mean(const std::array<std::size_t, 4>& counts, std::size_t total) {
  const double mean = static_cast<double>(total) / 4;
  double squares = 0;
  for (const std::size_t count : counts) {
    squares += (static_cast<double>(count) - mean) * (static_cast<double>(count) - mean);
  }
  return squares / 3 / mean;
}

Position best_virtual_point(Rows rows) {
  const std::size_t size = std::min(rows.size(), most_sampled);
  const Ranking xs = ranking(rows, size, 0);
  const Ranking ys = ranking(rows, size, 1);

  // As the virtual point climbs, a record is south-west of it once both sweeps have passed it.
  std::vector<std::uint8_t> passes(size);
  std::size_t west = 0;
  std::size_t south = 0;
  std::size_t both = 0;
  const auto sweep = [&](const Ranking& ranked, std::size_t& passed, std::size_t rank) {
    for (; ranked[passed].first < ranked[rank].first; ++passed) {
      if (++passes[ranked[passed].second] == 2) ++both;
    }
  };
  Position best{};
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t rank = 0; rank < size; ++rank) {
    sweep(xs, west, rank);
    sweep(ys, south, rank);
    const double ratio =
        variance_to_mean({both, west - both, south - both, size + both - west - south}, size);
    if (ratio < least) {
      least = ratio;
      best = {xs[rank].first, ys[rank].first};
    }
  }
  return best;
}

}  // namespace

Position vtmr_pivot(Rows rows) {
  const Position target = best_virtual_point(rows);
  Position nearest{};
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double dx = rows[i][0] - target[0];
    const double dy = rows[i][1] - target[1];
    if (dx * dx + dy * dy < least) {
      least = dx * dx + dy * dy;
      nearest = {rows[i][0], rows[i][1]};
    }
  }
  return nearest;
}

}  // namespace quadrille::detail
