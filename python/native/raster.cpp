// Rasters.

#include "python/native/bindings.hpp"

#include <array>

namespace quadrille::python {
namespace {

/// Column, row, width and height.
using WindowNumbers = std::array<std::uint32_t, 4>;

Window window_from(const WindowNumbers& numbers) {
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

py::tuple raster_info(const RasterHandle& self) {
  const RasterInfo info = self.run([](Raster& raster) { return raster.info(); });
  const RasterOptions& options = info.options;
  return py::make_tuple(options.width, options.height,
                        std::pair(options.origin[0], options.origin[1]),
                        std::pair(options.cell_size[0], options.cell_size[1]),
                        options.leaf_capacity, corners_of(info.bounds), to_bytes(info.metadata));
}

/// -1 outside the raster.
Array<std::int64_t> values_at(const RasterHandle& self, const Array<double>& points) {
  return to_array(self.run([&](Raster& raster) {
    std::vector<std::int64_t> values(row_count(points), -1);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (const auto value = raster.value_at(Point(row_of(points, i)))) values[i] = *value;
    }
    return values;
  }));
}

WindowNumbers window_of(const RasterHandle& self, const Array<double>& box) {
  const Window window =
      self.run([&](Raster& raster) { return raster.window_of(box_of(span_of(box))); });
  return {window.column, window.row, window.width, window.height};
}

py::tuple areas(const RasterHandle& self, const Array<double>& box) {
  std::vector<std::uint32_t> values;
  std::vector<std::uint64_t> cells;
  std::vector<double> sizes;
  self.run([&](Raster& raster) {
    for (const ValueArea& share : raster.areas(box_of(span_of(box)))) {
      values.push_back(share.value);
      cells.push_back(share.cells);
      sizes.push_back(share.area);
    }
  });
  return py::make_tuple(to_array(std::move(values)), to_array(std::move(cells)),
                        to_array(std::move(sizes)));
}

Array<std::uint32_t> read_cells(const RasterHandle& self, const WindowNumbers& window) {
  return to_array(self.run([&](Raster& raster) { return raster.read(window_from(window)); }));
}

void fill_cells(const WritableRasterHandle& self, const WindowNumbers& window,
                std::uint32_t value) {
  self.write([&](WritableRaster& raster) { raster.fill(window_from(window), value); });
}

void write_cells(const WritableRasterHandle& self, const WindowNumbers& window,
                 const Array<std::uint32_t>& values) {
  self.write([&](WritableRaster& raster) { raster.write(window_from(window), span_of(values)); });
}

}  // namespace

void bind_raster(py::module_& module) {
  py::class_<RasterHandle>(module, "Raster", py::module_local())
      .def("info", raster_info)
      .def("values_at", values_at)
      .def("window_of", window_of)
      .def("areas", areas)
      .def("read", read_cells);
  py::class_<WritableRasterHandle, RasterHandle>(module, "WritableRaster", py::module_local())
      .def("fill", fill_cells)
      .def("write", write_cells)
      .def("set_metadata", &WritableRasterHandle::set_metadata);
}

}  // namespace quadrille::python
