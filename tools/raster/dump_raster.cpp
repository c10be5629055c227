#include "tools/output/output.hpp"
#include "tools/output/text.hpp"
#include "tools/raster/commands.hpp"
#include "tools/raster/png_file.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace quadrille::tools {
namespace {

template <class Visit>
void for_each_band(const Raster& raster, const Window& window, Visit visit) {
  std::vector<std::uint32_t> values;
  const std::uint32_t end = window.row + window.height;
  for (Window band = window; band.row < end; band.row += band.height) {
    band.height = std::min(band_rows(window.width), end - band.row);
    values.resize(band.cells());
    raster.read(band, values);
    visit(values);
  }
}

/// The form that was loaded, unless a value has since been written that it cannot hold.
PngForm form_for(const Raster& raster, const Window& window) {
  std::uint32_t greatest = 0;
  for_each_band(raster, window, [&](const std::vector<std::uint32_t>& values) {
    for (const std::uint32_t value : values) greatest = std::max(greatest, value);
  });
  const std::optional<PngForm> loaded = PngForm::from_metadata(raster.info().metadata);
  if (loaded && loaded->holds(greatest)) return *loaded;
  PngForm plain = PngForm::holding(greatest);
  if (loaded) {
    note(fmt::format("The image was in {}, which has no value {}. Its values are written in {}.",
                     loaded->name(), greatest, plain.name()));
  }
  return plain;
}

}  // namespace

Fields raster_fields(const RasterInfo& raster) {
  const RasterOptions& options = raster.options;
  const std::optional<PngForm> form = PngForm::from_metadata(raster.metadata);
  return {
      {"name", Value::words(raster.name)},
      {"kind", Value::words("region")},
      {"space", Value::words(to_string(Space::planar))},
      {"shape", Value::words(to_string(Shape::raster))},
      {"dimensions", Value::whole(2)},
      {"leaf_capacity", Value::whole(options.leaf_capacity)},
      {"columns", Value::count(options.width)},
      {"rows", Value::count(options.height)},
      {"count", Value::count(std::uint64_t{options.width} * options.height)},
      {"origin", Value::point(options.origin)},
      {"cell_size", Value::point(options.cell_size)},
      {"bounds", Value::box(raster.bounds)},
      {"png", form ? Value::words(form->name()) : Value::null()},
  };
}

void dump_png(const Raster& raster, const std::optional<Box>& box) {
  if (output_is_terminal()) throw UsageError("--png writes an image; send it to a file with >");
  const Window window = raster.window_of(box.value_or(raster.info().bounds));
  if (window.cells() == 0) throw UsageError("--box holds no cell of the raster");
  if (std::max(window.width, window.height) > max_png_side) {
    throw UsageError(fmt::format("an image has at most {} a side; choose a part with --box",
                                 counted(max_png_side, "pixel")));
  }
  PngWriter image(window.width, window.height, form_for(raster, window), print);
  for_each_band(raster, window, [&](const auto& values) { image.write_rows(values); });
}

}  // namespace quadrille::tools
