#include "engine/raster/raster_reader.hpp"

#include "engine/locate/level_hash.hpp"

#include <algorithm>
#include <unordered_map>

namespace quadrille::detail {

RasterReader::Children RasterReader::children(Ref ref, const Square& square) const {
  VisitBudget budget(index_.view);
  TreeReader reader(index_.view, index_.layout(), budget);
  const Node node = reader.whole_node(ref);
  if (!ref.is_branch() || square.exponent == 0 || node.header().exponent != square.exponent ||
      !index_.layout().coincide(node.split(), square.shape().split.data())) {
    reader.damaged(ref, "a node is not that of the square that leads to it");
  }
  Children children;
  for (std::size_t slot = 0; slot < children.size(); ++slot) {
    children[slot] = node.child(slot);
    if (children[slot].is_empty() != (square.quadrant(slot).range() & frame_.extent()).empty()) {
      reader.damaged(ref, "a node's children do not cover just the raster");
    }
  }
  return children;
}

CellRuns RasterReader::runs(Ref ref, const Square& square) const {
  VisitBudget budget(index_.view);
  TreeReader reader(index_.view, index_.layout(), budget);
  Bucket words(1);
  reader.leaf(ref).append_to(words);
  CellRuns runs;
  runs.reserve(words.size());
  if (!decode_runs(words.rows(), square, frame_.extent(), runs)) {
    reader.damaged(ref, "a leaf's runs are not those of its square");
  }
  return runs;
}

void RasterReader::for_each_leaf(const CellRange& clip, const LeafVisitor& visit) const {
  descend(index_.descriptor.root(), frame_.root(), clip, visit);
}

void RasterReader::descend(Ref ref, const Square& square, const CellRange& clip,
                           const LeafVisitor& visit) const {
  if ((square.range() & clip).empty()) return;
  if (ref.is_leaf()) return visit(square, runs(ref, square));
  const Children below = children(ref, square);
  for (std::size_t slot = 0; slot < below.size(); ++slot) {
    descend(below[slot], square.quadrant(slot), clip, visit);
  }
}

std::uint32_t RasterReader::value_at(const RasterFrame::CellPlace& cell) const {
  VisitBudget budget(index_.view);
  TreeReader reader(index_.view, index_.layout(), budget);
  Ref ref = index_.descriptor.root();
  int exponent = frame_.root().exponent;
  if (!ref.is_leaf()) {
    const std::array position{static_cast<double>(cell[0]), static_cast<double>(cell[1])};
    std::size_t probes = 0;
    const Ref found = search_levels(reader, index_.descriptor.hash, position.data(), probes);
    if (found.is_empty()) reader.damaged(ref, "its node is not in the level hash");
    const Node node = reader.node(found);
    ref = node.child(node.slot_for(position.data()));
    exponent = node.header().exponent - 1;
    if (!ref.is_leaf() || exponent < 0) reader.damaged(found, "the level hash leads to no leaf");
  }
  return value_in_leaf(reader.leaf(ref), exponent, z_code(cell[0], cell[1]));
}

std::vector<ValueArea> RasterReader::areas(const CellRange& range) const {
  std::unordered_map<std::uint32_t, std::uint64_t> cells;
  for_each_leaf(range, [&](const Square& square, CellRunSpan runs) {
    if ((square.range() & range) != square.range()) {
      for_each_uniform(runs, square, range, [&](const CellRange& part, std::uint32_t value) {
        cells[value] += part.cells();
      });
      return;
    }
    for (std::size_t i = 0; i < runs.size(); ++i) {
      const std::uint64_t end = i + 1 < runs.size() ? runs[i + 1].start : square.last_code() + 1;
      cells[runs[i].value] += end - runs[i].start;
    }
  });
  const Point& size = index_.descriptor.raster.cell_size;
  std::vector<ValueArea> areas;
  areas.reserve(cells.size());
  for (const auto& [value, count] : cells) {
    areas.push_back({value, count, static_cast<double>(count) * size[0] * size[1]});
  }
  std::ranges::sort(areas, {}, &ValueArea::value);
  return areas;
}

void RasterReader::read(const CellRange& range, std::span<std::uint32_t> values) const {
  for_each_leaf(range, [&](const Square& square, CellRunSpan runs) {
    for_each_uniform(runs, square, range, [&](const CellRange& part, std::uint32_t value) {
      for (std::uint64_t y = part.bottom; y < part.top; ++y) {
        std::fill_n(&values[range.offset_of(part.left, y)], part.width(), value);
      }
    });
  });
}

}  // namespace quadrille::detail
