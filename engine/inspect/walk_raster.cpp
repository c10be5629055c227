// A raster as the textbook draws it: the squares within a stored leaf are nodes like the others.

#include "engine/access.hpp"
#include "engine/raster/raster_reader.hpp"
#include "engine/transaction/open_index.hpp"

#include <quadrille/inspect.hpp>

namespace quadrille::detail {
namespace {

class RasterWalk {
 public:
  RasterWalk(const Raster& handle, const std::function<bool(const TreeItem&)>& visit)
      : query_(Access::state(handle)), reader_(query_.index().tree()), visit_(visit) {
    item_.for_each_entry = [](const auto& /*see*/) {};
  }

  void run() { walk(query_.index().descriptor().root(), {}, reader_.frame().root(), {}); }

 private:
  /// `runs` is empty until a stored leaf has been read. From there down, `ref` is that leaf.
  void walk(Ref ref, CellRunSpan runs, const Square& square, std::string_view label) {
    if ((square.range() & reader_.frame().extent()).empty()) return;
    if (runs.empty() && ref.is_leaf()) return walk(ref, reader_.runs(ref, square), square, label);

    RasterReader::Children children{ref, ref, ref, ref};
    if (runs.empty()) {
      children = reader_.children(ref, square);
    } else {
      runs = runs_within(runs, square);
    }
    describe(ref, runs, square, label);
    const bool go_below = visit_(item_) && !item_.is_leaf;
    query_.resume();
    for (std::size_t slot = 0; go_below && slot < children.size(); ++slot) {
      walk(children[slot], runs, square.quadrant(slot), quadrant_labels[slot]);
    }
  }

  void describe(Ref ref, CellRunSpan runs, const Square& square, std::string_view label) {
    const RasterFrame& frame = reader_.frame();
    const CellRange cells = square.range() & frame.extent();
    const Box whole = frame.box_of(square.range());
    item_.is_leaf = runs.size() == 1;
    item_.depth = frame.root().exponent - square.exponent + 1;
    item_.label = label;
    item_.cell = {whole.min, whole.max};
    item_.bounds = frame.box_of(cells);
    item_.count = cells.cells();
    item_.page = static_cast<std::uint32_t>(ref.page());
    item_.split = item_.is_leaf ? Point() : frame.box_of(square.quadrant(0).range()).max;
    item_.value = item_.is_leaf ? std::optional(runs[0].value) : std::nullopt;
  }

  Interleaved query_;
  RasterReader reader_;
  const std::function<bool(const TreeItem&)>& visit_;
  TreeItem item_;
};

}  // namespace
}  // namespace quadrille::detail

void quadrille::walk_tree(const Raster& raster, const std::function<bool(const TreeItem&)>& visit) {
  detail::RasterWalk(raster, visit).run();
}
