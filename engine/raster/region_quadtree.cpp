#include "engine/raster/region_quadtree.hpp"

#include "engine/raster/raster_reader.hpp"

#include <algorithm>
#include <functional>

namespace quadrille::detail {
namespace {

/// New values for a range of cells.
struct Brush {
  CellRange range;

  /// Appends the runs of a square that has no cell of the raster outside the range.
  std::function<void(const Square&, CellRuns&)> append;
};

/// One stroke of a brush. It splits on the way down and merges on the way back up.
class Painter {
 public:
  Painter(Editor& editor, const CellRange& extent, const Brush& brush)
      : editor_(editor), extent_(extent), brush_(brush) {}

  void paint(Slot slot, const Square& square) {
    if (!touches(square)) return;
    const Ref ref = editor_.child(slot);
    if (ref.is_branch() && !covers(square)) {
      for (std::size_t i = 0; i < Square::quadrants; ++i) paint({ref, i}, square.quadrant(i));
      merge_if_small(slot, square);
      return;
    }
    CellRuns before;
    CellRuns after;
    if (ref.is_leaf()) read_leaf(ref, square, before);
    overlay(before, square, after);
    if (after != before) build(slot, square, after);
  }

 private:
  [[nodiscard]] bool is_outside(const Square& square) const {
    return (square.range() & extent_).empty();
  }
  [[nodiscard]] bool touches(const Square& square) const {
    return !(square.range() & brush_.range).empty();
  }
  [[nodiscard]] bool covers(const Square& square) const {
    return (square.range() & brush_.range) == (square.range() & extent_);
  }

  void read_leaf(Ref ref, const Square& square, CellRuns& runs) {
    Bucket words(1);
    editor_.read_leaf(ref, words);
    if (!decode_runs(words.rows(), square, extent_, runs)) {
      editor_.damaged(ref, "a leaf's runs are not those of its square");
    }
  }

  void overlay(CellRunSpan before, const Square& square, CellRuns& after) const {
    if (is_outside(square)) return;
    if (covers(square)) return brush_.append(square, after);
    if (!touches(square)) return append_runs(after, before, square);
    for (std::size_t i = 0; i < Square::quadrants; ++i) overlay(before, square.quadrant(i), after);
  }

  /// Replaces whatever is in `slot`.
  void build(Slot slot, const Square& square, CellRunSpan runs) {
    if (is_outside(square)) return;
    runs = runs_within(runs, square);
    if (fit_in_leaf(editor_.layout(), square, runs.size())) {
      editor_.set_leaf(slot, encode_runs(runs, square));
      return;
    }
    editor_.take(slot);
    const Ref node = editor_.create_node(slot, square.shape());
    for (std::size_t i = 0; i < Square::quadrants; ++i) build({node, i}, square.quadrant(i), runs);
  }

  void merge_if_small(Slot slot, const Square& square) {
    // A child that is a node has too many runs by itself, and only three seams can close.
    const Ref node = editor_.child(slot);
    std::size_t most_runs = 0;
    for (const Ref child : editor_.node(node).children()) {
      if (child.is_node()) return;
      most_runs += editor_.leaf_size(child);
    }
    if (most_runs > editor_.layout().capacity + (Square::quadrants - 1)) return;

    CellRuns runs;
    for (std::size_t i = 0; i < Square::quadrants; ++i) {
      const Ref child = editor_.child({node, i});
      if (child.is_leaf()) read_leaf(child, square.quadrant(i), runs);
    }
    if (fit_in_leaf(editor_.layout(), square, runs.size())) build(slot, square, runs);
  }

  Editor& editor_;
  CellRange extent_;
  const Brush& brush_;
};

void apply_brush(IndexWriter& writer, const Descriptor& index, const Brush& brush) {
  const RasterFrame frame(index.raster);
  writer.edit_tree([&](Editor& editor) {
    Painter(editor, frame.extent(), brush).paint(Slot::root(), frame.root());
  });
}

/// An array of the cells of `range`.
struct CellArray {
  CellRange range;
  std::span<const std::uint32_t> values;

  void append(const Square& square, CellRuns& runs) const {
    const CellRange part = square.range() & range;
    if (part.empty()) return;
    const std::uint32_t value = values[range.offset_of(part.left, part.bottom)];
    if (is_all(part, value)) return append_run(runs, {square.first_code(), value});
    for (std::size_t i = 0; i < Square::quadrants; ++i) append(square.quadrant(i), runs);
  }

  [[nodiscard]] bool is_all(const CellRange& part, std::uint32_t value) const {
    for (std::uint64_t y = part.bottom; y < part.top; ++y) {
      // A row is uniform if it equals itself shifted, which `memcmp` tells fastest.
      const auto row = values.subspan(range.offset_of(part.left, y), part.width());
      if (row[0] != value || !std::equal(row.begin() + 1, row.end(), row.begin())) return false;
    }
    return true;
  }
};

}  // namespace

void fill_cells(IndexWriter& writer, const Descriptor& index, const CellRange& range,
                std::uint32_t value) {
  const auto append = [&](const Square& square, CellRuns& runs) {
    append_run(runs, {square.first_code(), value});
  };
  apply_brush(writer, index, {range, append});
}

void write_cells(IndexWriter& writer, const Descriptor& index, const CellRange& range,
                 std::span<const std::uint32_t> values) {
  // Between tiles, the writer can settle what has outgrown its budget.
  constexpr int tile_exponent = 8;
  constexpr std::uint64_t side = std::uint64_t{1} << tile_exponent;
  const CellArray array{range, values};
  const auto append = [&](const Square& square, CellRuns& runs) { array.append(square, runs); };
  for (std::uint64_t y = range.bottom / side * side; y < range.top; y += side) {
    for (std::uint64_t x = range.left / side * side; x < range.right; x += side) {
      apply_brush(writer, index, {Square{x, y, tile_exponent}.range() & range, append});
    }
  }
}

void copy_cells(IndexWriter& writer, const Descriptor& index, const StoredIndex& source) {
  const RasterReader reader(source);
  const CellRange extent = reader.frame().extent();
  reader.for_each_leaf(extent, [&](const Square& leaf, CellRunSpan from) {
    const auto append = [&](const Square& square, CellRuns& runs) {
      append_runs(runs, from, square);
    };
    apply_brush(writer, index, {leaf.range() & extent, append});
  });
}

}  // namespace quadrille::detail
