// The bottom of a region quadtree in linear form: a square's cells in Z-order, as runs of one
// value. A quadrant is uniform exactly when no run starts inside it, so the runs are its minimal
// quadtree without the pointers. Cells outside the raster start no run.
//
// A stored leaf has a word for each run, where a leaf of points has its ids. In a square of side
// 2^e:
//
//   | value | the run's first cell, counted from the square's |
//             min(2e, 32) bits
#pragma once

#include "engine/node/leaf.hpp"
#include "engine/raster/square.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace quadrille::detail {

struct CellRun {
  std::uint64_t start = 0;  ///< A `z_code`.
  std::uint32_t value = 0;

  friend bool operator==(const CellRun&, const CellRun&) = default;
};

using CellRuns = std::vector<CellRun>;
using CellRunSpan = std::span<const CellRun>;

/// Lengthens the last run instead, if that has the value.
inline void append_run(CellRuns& runs, const CellRun& run) {
  if (runs.empty() || runs.back().value != run.value) runs.push_back(run);
}

/// Those that cover `square`. The first may start before it.
CellRunSpan runs_within(CellRunSpan runs, const Square& square);

/// Appends the part of `from` that covers `square`.
void append_runs(CellRuns& runs, CellRunSpan from, const Square& square);

/// A square is a leaf exactly when this holds, so a tree's shape depends on its values alone.
bool fit_in_leaf(const Layout& layout, const Square& square, std::size_t runs);

CellRun run_of_word(Id word, const Square& square);
Bucket encode_runs(CellRunSpan runs, const Square& square);

/// Appends the runs of a leaf's words. Returns false if no such square of `extent` could have them.
[[nodiscard]] bool decode_runs(Rows words, const Square& square, const CellRange& extent,
                               CellRuns& runs);

/// The value of the cell with that code, in a stored leaf whose square of side 2^exponent holds it.
std::uint32_t value_in_leaf(const Leaf& leaf, int exponent, std::uint64_t code);

/// Calls `visit(range, value)` for the part within `clip` of each largest uniform square.
template <class Visit>
void for_each_uniform(CellRunSpan runs, const Square& square, const CellRange& clip,
                      const Visit& visit) {
  const CellRange part = square.range() & clip;
  if (part.empty()) return;
  runs = runs_within(runs, square);
  if (runs.size() == 1) return visit(part, runs[0].value);
  for (std::size_t slot = 0; slot < Square::quadrants; ++slot) {
    for_each_uniform(runs, square.quadrant(slot), clip, visit);
  }
}

}  // namespace quadrille::detail
