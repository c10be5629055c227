#include "engine/check/raster_check.hpp"

#include "engine/raster/raster_reader.hpp"

#include <optional>

namespace quadrille::detail {
namespace {

/// Returns the square's runs if it is a sound leaf.
std::optional<CellRuns> check_square(const StoredIndex& index, FaultLog& log, Ref ref,
                                     const Square& square) {
  const RasterReader reader(index);
  std::optional<CellRuns> leaf;
  log.attempt([&] {
    if (ref.is_leaf()) {
      leaf = reader.runs(ref, square);
      return;
    }
    const RasterReader::Children children = reader.children(ref, square);
    CellRuns merged;
    bool all_leaves = true;
    for (std::size_t slot = 0; slot < children.size(); ++slot) {
      if (children[slot].is_empty()) continue;
      const Square quadrant = square.quadrant(slot);
      const std::optional<CellRuns> runs = check_square(index, log, children[slot], quadrant);
      if (runs) append_runs(merged, *runs, quadrant);
      all_leaves &= runs.has_value();
    }
    log.expect(!all_leaves || !fit_in_leaf(index.layout(), square, merged.size()), ref.page(),
               "a node's runs would fit in a leaf");
  });
  return leaf;
}

}  // namespace

void check_raster(const StoredIndex& index, FaultLog& log) {
  const Descriptor& raster = index.descriptor;
  check_square(index, log, raster.root(), RasterFrame(raster.raster).root());
  log.attempt([&] {
    log.expect(!index.view.block_at_or_after({raster.number, 0}), PageNumber::none,
               "a raster has record blocks");
  });
}

}  // namespace quadrille::detail
