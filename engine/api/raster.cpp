#include "engine/access.hpp"
#include "engine/raster/raster_reader.hpp"
#include "engine/raster/region_quadtree.hpp"
#include "engine/transaction/open_index.hpp"

#include <quadrille/raster.hpp>

namespace quadrille {

using detail::Access;
using detail::CellRange;
using detail::OpenIndex;
using detail::RasterFrame;
using detail::RasterReader;

namespace {

RasterFrame frame_of(const OpenIndex& index) { return RasterFrame(index.descriptor().raster); }

CellRange cells_of(const OpenIndex& index, const Box& box) {
  detail::Position low{};
  detail::Position high{};
  index.arguments().query_box(box.min, box.max, low, high);
  return frame_of(index).range_of(low, high);
}

CellRange cells_of(const OpenIndex& index, const Window& window) {
  return frame_of(index).range_of(index.transaction().path(), window);
}

CellRange cells_of(const OpenIndex& index, const Window& window, std::size_t values) {
  if (values != window.cells()) {
    index.arguments().refuse("a window of " + std::to_string(window.cells()) +
                             " cells needs as many values, not " + std::to_string(values));
  }
  return cells_of(index, window);
}

}  // namespace

RasterInfo Raster::info() const {
  const detail::Descriptor& index = Access::state(*this)->descriptor();
  const RasterFrame frame(index.raster);
  return {index.name, index.raster, frame.box_of(frame.extent()), index.metadata};
}

std::optional<std::string> Raster::metadata(std::string_view key) const {
  return Access::state(*this)->metadata(key);
}

std::optional<std::uint32_t> Raster::value_at(const Point& point) const {
  const OpenIndex& index = *Access::state(*this);
  const RasterReader reader(index.tree());
  const auto cell = reader.frame().cell_at(index.arguments().position(point, "the point"));
  return cell ? std::optional(reader.value_at(*cell)) : std::nullopt;
}

Window Raster::window_of(const Box& box) const {
  const OpenIndex& index = *Access::state(*this);
  return frame_of(index).window_of(cells_of(index, box));
}

std::vector<ValueArea> Raster::areas(const Box& box) const {
  const OpenIndex& index = *Access::state(*this);
  return RasterReader(index.tree()).areas(cells_of(index, box));
}

void Raster::read(const Window& window, std::span<std::uint32_t> values) const {
  const OpenIndex& index = *Access::state(*this);
  RasterReader(index.tree()).read(cells_of(index, window, values.size()), values);
}

std::vector<std::uint32_t> Raster::read(const Window& window) const {
  const OpenIndex& index = *Access::state(*this);
  const CellRange range = cells_of(index, window);
  std::vector<std::uint32_t> values;
  if (range.cells() > values.max_size()) throw std::bad_alloc();
  values.resize(range.cells());
  read(window, values);
  return values;
}

void WritableRaster::fill(const Window& window, std::uint32_t value) {
  const OpenIndex& index = *Access::state(*this);
  const CellRange range = cells_of(index, window);
  index.write(
      [&](detail::IndexWriter& writer) { fill_cells(writer, index.descriptor(), range, value); });
}

void WritableRaster::write(const Window& window, std::span<const std::uint32_t> values) {
  const OpenIndex& index = *Access::state(*this);
  const CellRange range = cells_of(index, window, values.size());
  index.write(
      [&](detail::IndexWriter& writer) { write_cells(writer, index.descriptor(), range, values); });
}

void WritableRaster::set_metadata(std::string_view key, std::optional<std::string_view> value) {
  Access::state(*this)->set_metadata(key, value);
}

}  // namespace quadrille
