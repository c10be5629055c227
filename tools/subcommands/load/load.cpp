#include "tools/arguments/open.hpp"
#include "tools/output/output.hpp"
#include "tools/raster/commands.hpp"
#include "tools/subcommand.hpp"
#include "tools/subcommands/load/interruption.hpp"
#include "tools/subcommands/load/load_job.hpp"
#include "tools/subcommands/load/load_target.hpp"
#include "tools/subcommands/load/settings.hpp"

#include <malloc.h>

#include <algorithm>
#include <iterator>
#include <string>

namespace quadrille::tools {
namespace {

/// Left to itself, glibc learns from a huge row to keep up to 64 MiB that has been freed, in the
/// heap of each thread.
void give_large_blocks_back() {
#ifdef __GLIBC__
  constexpr int large = 4 << 20;
  mallopt(M_MMAP_THRESHOLD, large);
  mallopt(M_TRIM_THRESHOLD, 2 * large);
#endif
}

void load_records(const Arguments& arguments) {
  give_large_blocks_back();
  const LoadSettings settings = read_load_settings(arguments);
  LoadTarget target(settings.database, LoadJob::buffer_bytes(settings));
  const std::string index = name_of_loaded_index(target.database(), arguments);
  const LoadSummary summary = LoadJob(settings, target.database(), index).run();
  note(summary.text());
}

void run_load(const Arguments& arguments) {
  const Interruption interruption;
  try {
    (loads_raster(arguments) ? load_raster : load_records)(arguments);
  } catch (const std::exception&) {
    // A signal also makes calls fail, and cuts a pipe's last row short.
    if (!Interruption::requested()) throw;
    note("quadrille: interrupted; nothing was loaded");
    Interruption::end_process();
  }
}

}  // namespace

Subcommand load_subcommand() {
  std::vector<Parameter> parameters = load_parameters();
  std::ranges::move(raster_load_parameters(), std::back_inserter(parameters));
  return {
      .name = "load",
      .summary = "Load points, boxes or an image from files into an index",
      .details = R"(Reads delimited text (CSV, TSV, XYZ), GeoJSON and its line-delimited forms,
plain or compressed with gzip or zstd, and, where GDAL is installed, Shapefile,
GeoPackage, FlatGeobuf, GPX, KML and more. Coordinates are found by their usual
names, in a column of WKT or in one of (lat, lon) pairs. The other columns are
kept as attributes. A PNG image becomes a raster. A load that fails or is
interrupted changes nothing.)",
      .parameters = std::move(parameters),
      .examples = {{"Most files need no flags", "quadrille load places.qdb cities.csv"},
                   {"No header: longitude in column 6, latitude in 5, ids in 1",
                    "quadrille load places.qdb FR.txt --coords 6,5 --space geo --id 1"},
                   {"Add from a pipe, leaving out rows without a point",
                    "xz -dc more.csv.xz | quadrille load places.qdb - --append --skip-bad"},
                   {"The bounds of polygons, as a second index",
                    "quadrille load places.qdb parks.geojson --boxes --index parks"},
                   {"A mask of the world, ten pixels to a degree",
                    "quadrille load mask.qdb land.png --origin -180,-90 --cell-size 0.1"}},
      .run = run_load,
  };
}

}  // namespace quadrille::tools
