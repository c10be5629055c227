#include "tools/arguments/open.hpp"
#include "tools/arguments/places.hpp"
#include "tools/input/file_stream.hpp"
#include "tools/input/number.hpp"
#include "tools/output/output.hpp"
#include "tools/output/text.hpp"
#include "tools/raster/commands.hpp"
#include "tools/raster/png_file.hpp"
#include "tools/raster/smoother.hpp"
#include "tools/subcommands/load/interruption.hpp"
#include "tools/subcommands/load/load_target.hpp"
#include "tools/subcommands/load/progress_bar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

namespace quadrille::tools {
namespace {

bool names_png(const std::string& path) {
  if (path.ends_with(".png") || path.ends_with(".PNG")) return true;
  // A pipe cannot be looked into and then read again.
  std::error_code unknown;
  if (path == "-" || !std::filesystem::is_regular_file(path, unknown)) return false;
  Stream stream = open_file(path);
  return starts_as_png(stream);
}

/// All but the size, which the image has.
RasterOptions read_raster_options(const Arguments& arguments) {
  RasterOptions options;
  if (const auto text = arguments.value("--origin")) {
    options.origin = parse_point("--origin", *text, {});
  }
  if (const auto text = arguments.value("--cell-size")) {
    const std::optional<double> side = parse_number(*text);
    options.cell_size = side ? Point{*side, *side} : parse_point("--cell-size", *text, {});
  }
  options.leaf_capacity = arguments.whole_number("--leaf-capacity", 1).value_or(0);
  return options;
}

void copy_image(PngReader& image, WritableRaster& raster, std::uint32_t tolerance) {
  const std::uint32_t rows = band_rows(image.width());
  std::optional<Smoother> smoother;
  if (tolerance > 0) smoother.emplace(raster.info().options, rows, image.form(), tolerance);
  ProgressBar progress;
  progress.begin("reading", "row");

  // The tree's squares count from the bottom, so it is the first band that may be short.
  std::vector<std::uint32_t> values;
  values.reserve(std::size_t{image.width()} * std::min(rows, image.height()));
  for (Window band{0, 0, image.width(), (image.height() - 1) % rows + 1}; band.row < image.height();
       band.row += std::exchange(band.height, rows)) {
    Interruption::check();
    progress.update(static_cast<double>(band.row) / image.height(), band.row);
    values.resize(band.cells());
    image.read_rows(values);
    if (smoother) smoother->smooth(band, values);
    raster.write(band, values);
  }
  if (smoother) smoother->finish(raster);
  for (const auto& [key, text] : image.form().to_metadata()) raster.set_metadata(key, text);
}

}  // namespace

std::vector<Parameter> raster_load_parameters() {
  return {
      {"--raster", "", "The input is a PNG image. Needed only for a pipe"},
      {"--origin", "X,Y", "Where the image's bottom left corner is; by\ndefault 0,0"},
      {"--cell-size", "SIZE", "The side of a pixel, or WIDTH,HEIGHT; by default 1"},
      {"--tolerance", "N", "Let each sample of the image change by up to N,\nfor a smaller tree"},
      {"--max-pixels", "N", "Refuse a larger image; by default 1000000000"},
  };
}

bool loads_raster(const Arguments& arguments) {
  if (arguments.has("--raster") || std::ranges::any_of(arguments.values("INPUT"), names_png)) {
    return true;
  }
  for (const Parameter& parameter : raster_load_parameters()) {
    if (arguments.has(parameter.name)) {
      throw UsageError(fmt::format("{} is for a PNG image; with one from a pipe, give --raster",
                                   parameter.name));
    }
  }
  return false;
}

void load_raster(const Arguments& arguments) {
  arguments.only({"--index", "--replace", "--leaf-capacity", "--raster", "--origin", "--cell-size",
                  "--tolerance", "--max-pixels"},
                 "a raster");
  const std::vector<std::string> inputs = arguments.values("INPUT");
  if (inputs.size() > 1) throw UsageError("a raster is loaded from one PNG image alone");
  RasterOptions options = read_raster_options(arguments);
  const auto tolerance =
      static_cast<std::uint32_t>(arguments.whole_number("--tolerance", 0, 0xffff).value_or(0));
  const auto max_pixels = arguments.whole_number("--max-pixels", 1).value_or(default_max_pixels);

  const auto start = std::chrono::steady_clock::now();
  PngReader image(open_file(inputs[0], [](std::uint64_t /*read*/) { Interruption::check(); }),
                  max_pixels);
  const PngForm& form = image.form();
  if (tolerance > 0 && (form.colors == PngColors::palette || form.has_long_pixels())) {
    throw UsageError(fmt::format(
        "--tolerance needs amounts, but the values of an image in {} only number its colours",
        form.name()));
  }
  options.width = image.width();
  options.height = image.height();

  const std::string path = arguments.values("DB").front();
  constexpr std::size_t buffer_bytes = std::size_t{64} << 20;
  LoadTarget target(path, buffer_bytes);
  const std::string name = name_of_loaded_index(target.database(), arguments);
  WriteTransaction transaction = target.database().write();
  if (transaction.has_index(name)) {
    if (!arguments.has("--replace")) {
      throw std::runtime_error(fmt::format(
          "{} already has the index '{}'. Give --replace to replace it, or --index with a new name",
          path, name));
    }
    transaction.drop_index(name);
  }
  WritableRaster raster = transaction.create_raster(name, options);
  copy_image(image, raster, tolerance);
  const Box bounds = raster.info().bounds;
  Interruption::check();
  transaction.commit();

  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  note(
      fmt::format("Loaded {} by {} pixels of {}{} into the raster '{}' of {} ({}) in {:.2f} s.\n"
                  "It covers {}.",
                  fmt::group_digits(options.width), fmt::group_digits(options.height), form.name(),
                  tolerance > 0 ? fmt::format(", to within {},", tolerance) : "", name, path,
                  byte_size(target.database().read().file_info().file_bytes), time.count(),
                  Value::box(bounds).text));
}

}  // namespace quadrille::tools
