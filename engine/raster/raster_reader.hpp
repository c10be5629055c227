#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/node/tree_reader.hpp"
#include "engine/raster/raster_frame.hpp"
#include "engine/raster/runs.hpp"

#include <array>
#include <functional>
#include <span>
#include <vector>

namespace quadrille::detail {

/// Reads a settled raster, trusting nothing in it. It holds no page between calls, nor across a
/// callback. A node must be that of the square it is reached by, so recursion is at most 33 deep.
class RasterReader {
 public:
  using Children = std::array<Ref, Square::quadrants>;

  explicit RasterReader(const StoredIndex& index)
      : index_(index), frame_(index.descriptor.raster) {}

  [[nodiscard]] const RasterFrame& frame() const { return frame_; }

  /// These two take a square that meets the raster, and the reference that stands for it. Just the
  /// quadrants outside the raster have empty children.
  [[nodiscard]] Children children(Ref ref, const Square& square) const;
  [[nodiscard]] CellRuns runs(Ref ref, const Square& square) const;

  /// Visits the stored leaves that meet `clip`, in Z-order.
  using LeafVisitor = std::function<void(const Square&, CellRunSpan)>;
  void for_each_leaf(const CellRange& clip, const LeafVisitor& visit) const;

  [[nodiscard]] std::uint32_t value_at(const RasterFrame::CellPlace& cell) const;
  [[nodiscard]] std::vector<ValueArea> areas(const CellRange& range) const;
  void read(const CellRange& range, std::span<std::uint32_t> values) const;

 private:
  void descend(Ref ref, const Square& square, const CellRange& clip,
               const LeafVisitor& visit) const;

  StoredIndex index_;
  RasterFrame frame_;
};

}  // namespace quadrille::detail
