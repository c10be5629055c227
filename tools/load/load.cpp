#include "tools/load/interruption.hpp"
#include "tools/load/load_job.hpp"
#include "tools/load/load_target.hpp"
#include "tools/load/settings.hpp"
#include "tools/open.hpp"
#include "tools/output/output.hpp"
#include "tools/subcommand.hpp"

#include <string>

namespace quadrille::tools {
namespace {

std::string name_of_loaded_index(const Database& database, const Arguments& arguments) {
  if (const auto name = arguments.value("--index")) return *name;
  const Snapshot snapshot = database.read();
  return snapshot.index_names().empty() ? "main" : choose_index_name(snapshot, arguments);
}

void run_load(const Arguments& arguments) {
  const LoadSettings settings = read_load_settings(arguments);
  const Interruption interruption;
  try {
    LoadTarget target(settings.database, LoadJob::buffer_bytes(settings));
    const std::string index = name_of_loaded_index(target.database(), arguments);
    const LoadSummary summary = LoadJob(settings, target.database(), index).run();
    note(summary.text());
  } catch (const std::exception&) {
    // A signal also makes calls fail, and cuts a pipe's last row short.
    if (!Interruption::requested()) throw;
    note("quadrille: interrupted; nothing was loaded");
    Interruption::end_process();
  }
}

}  // namespace

Subcommand load_subcommand() {
  return {
      .name = "load",
      .summary = "Load points or boxes from files into an index",
      .details = R"(Reads delimited text (CSV, TSV, XYZ), GeoJSON and its line-delimited forms,
plain or compressed with gzip or zstd, and, where GDAL is installed, Shapefile,
GeoPackage, FlatGeobuf, GPX, KML and more. Coordinates are found by their usual
names, in a column of WKT or in one of (lat, lon) pairs. The other columns are
kept as attributes. A load that fails or is interrupted changes nothing.)",
      .parameters = load_parameters(),
      .examples = {{"Most files need no flags", "quadrille load places.qdb cities.csv"},
                   {"No header: longitude in column 6, latitude in 5, ids in 1",
                    "quadrille load places.qdb FR.txt --coords 6,5 --space geo --id 1"},
                   {"Add from a pipe, leaving out rows without a point",
                    "xz -dc more.csv.xz | quadrille load places.qdb - --append --skip-bad"},
                   {"The bounds of polygons, as a second index",
                    "quadrille load places.qdb parks.geojson --boxes --index parks"}},
      .run = run_load,
  };
}

}  // namespace quadrille::tools
