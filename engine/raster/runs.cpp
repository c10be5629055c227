#include "engine/raster/runs.hpp"

#include "engine/query/prefetch.hpp"

#include <algorithm>

namespace quadrille::detail {
namespace {

/// A larger square's cells cannot be counted in half a word, so it is a leaf only if uniform.
constexpr int greatest_mixed_exponent = 16;

int start_bits(int exponent) { return 2 * std::min(exponent, greatest_mixed_exponent); }

Id start_mask(int exponent) { return (Id{1} << start_bits(exponent)) - 1; }

}  // namespace

CellRunSpan runs_within(CellRunSpan runs, const Square& square) {
  const auto first = std::ranges::upper_bound(runs, square.first_code(), {}, &CellRun::start) - 1;
  return {first,
          std::ranges::upper_bound(first, runs.end(), square.last_code(), {}, &CellRun::start)};
}

void append_runs(CellRuns& runs, CellRunSpan from, const Square& square) {
  from = runs_within(from, square);
  append_run(runs, {square.first_code(), from[0].value});
  runs.insert(runs.end(), from.begin() + 1, from.end());
}

bool fit_in_leaf(const Layout& layout, const Square& square, std::size_t runs) {
  return runs <= (square.exponent <= greatest_mixed_exponent ? layout.capacity : 1);
}

CellRun run_of_word(Id word, const Square& square) {
  return {square.first_code() + (word & start_mask(square.exponent)),
          static_cast<std::uint32_t>(word >> start_bits(square.exponent))};
}

Bucket encode_runs(CellRunSpan runs, const Square& square) {
  const std::uint64_t first = square.first_code();
  Bucket words(1);
  std::ranges::transform(runs, words.extend(runs.size()), [&](const CellRun& run) {
    return id_word(Id{run.value} << start_bits(square.exponent) |
                   (std::max(run.start, first) - first));
  });
  return words;
}

bool decode_runs(Rows words, const Square& square, const CellRange& extent, CellRuns& runs) {
  if (words.empty() || (square.exponent > greatest_mixed_exponent && words.size() > 1))
    return false;
  // With the other axis masked out, codes compare as coordinates do.
  const std::uint64_t last = z_code(extent.right - 1, extent.top - 1);
  const auto is_inside = [&](std::uint64_t code) {
    return (code & y_code_bits) <= (last & y_code_bits) &&
           (code & ~y_code_bits) <= (last & ~y_code_bits);
  };
  CellRun previous;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const Id word = id_of(words[i]);
    const CellRun run = run_of_word(word, square);
    const bool follows = i == 0 ? run.start == square.first_code()
                                : run.start > previous.start && run.value != previous.value;
    if (!follows || !is_inside(run.start) || word >> start_bits(square.exponent) != run.value)
      return false;
    append_run(runs, run);
    previous = run;
  }
  return true;
}

std::uint32_t value_in_leaf(const Leaf& leaf, int exponent, std::uint64_t code) {
  // Otherwise each step of the search would wait for its own cache line.
  prefetch(leaf.bytes().data(), leaf.bytes().size());
  const Id mask = start_mask(exponent);
  std::size_t found = 0;
  for (std::size_t left = leaf.size(); left > 1; left -= left / 2) {
    const std::size_t middle = found + left / 2;
    found = (leaf.id(middle) & mask) <= (code & mask) ? middle : found;
  }
  return static_cast<std::uint32_t>(leaf.id(found) >> start_bits(exponent));
}

}  // namespace quadrille::detail
