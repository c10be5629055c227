// Building and querying, beside the peers.
#include "bench/datasets.hpp"
#include "bench/sections/sections.hpp"

#include <fmt/core.h>

namespace bench {
namespace {

const Families boost_only = {family::boost};
const Families in_memory = {family::boost, family::nanoflann};
const Families sqlite_only = {family::sqlite};
const Families spatialindex_only = {family::spatialindex};

using Draw = std::function<Workload(const Workloads&)>;

Draw boxes_of(double hits, Ask ask = Ask::box) {
  return [=](const Workloads& workloads) { return workloads.boxes(hits, ask); };
}
Draw balls_of(double hits) {
  return [=](const Workloads& workloads) { return workloads.balls(hits); };
}
Draw nearest_of(std::size_t k) {
  return [=](const Workloads& workloads) { return workloads.nearest(k); };
}
Draw batch_of(bool sorted) {
  return [=](const Workloads& workloads) { return workloads.batch(sorted); };
}
Draw polygons_of(std::size_t vertices, double hits) {
  return [=](const Workloads& workloads) { return workloads.polygons(vertices, hits); };
}

std::size_t bytes_in(const Path& directory) {
  std::size_t bytes = 0;
  for (const auto& file : std::filesystem::directory_iterator(directory)) bytes += file.file_size();
  return bytes;
}

void report_builds(Field& field, const Families& families, const std::vector<Target>& targets,
                   std::optional<double> most_bytes) {
  if (!field.settings.workloads.has("build")) return;
  const Outcome outcome = field.time_builds(families);
  field.begin_table("Bulk load from memory");
  field.report.add(versus("build", outcome, families, targets));

  field.begin_table("Size on disk");
  for (const std::string& name : {family::quadrille, family::sqlite, family::spatialindex}) {
    if (!outcome.best({name})) continue;
    const double bytes = ratio_of(bytes_in(field.directory_of(name)), field.data.size());
    const auto target = name == family::quadrille ? most_bytes : std::nullopt;
    field.report.add(
        {{"index", Cell::words(name)}, {"a record takes", Cell::at_most(bytes, "bytes", target)}});
  }
}

}  // namespace

void measure_load(Field& field) {
  report_builds(field, family::all, {{in_memory, 1.5}, {sqlite_only, 80}, {spatialindex_only}}, 48);
}

void measure_queries(Field& field) {
  field.run(
      "Queries",
      {{"box-small",
        boxes_of(few_hits),
        {{boost_only, 1.7}, {sqlite_only, 15}, {spatialindex_only, 80}}},
       {"box-large", boxes_of(many_hits), {{boost_only, 3}, {sqlite_only}, {spatialindex_only}}},
       {"count", boxes_of(counted_hits, Ask::count), {{boost_only, 100}}},
       {"radius", balls_of(few_hits), {{in_memory, 1.7}}},
       {"nearest-1", nearest_of(1), {{in_memory, 1.2}}},
       {"nearest-10", nearest_of(10), {{in_memory, 1.2}, {spatialindex_only}}},
       {"anywhere", &Workloads::nearest_anywhere, {{in_memory}}},
       {"batch-shuffled", batch_of(false), {{{family::nanoflann}, 3}}},
       {"batch-sorted", batch_of(true), {{{family::nanoflann}}}},
       {"get", &Workloads::ids, {{sqlite_only}}}});
}

void measure_polygons(Field& field) {
  field.run("Polygons, by their vertices",
            {{"polygon-32", polygons_of(32, few_hits), {{boost_only}}},
             {"polygon-1000", polygons_of(1000, many_hits), {{boost_only}}},
             {"polygon-100000", polygons_of(100'000, few_hits), {{boost_only}}}});
}

void measure_geographic(Field& field) {
  Field globe(field.settings, field.report, {field.data, field.data.name, Geometry::places});
  globe.run("Great-circle queries", {{"radius", balls_of(few_hits), {{boost_only}}},
                                     {"nearest-1", nearest_of(1), {{boost_only}}},
                                     {"nearest-10", nearest_of(10), {{boost_only}}}});
  if (!field.settings.workloads.has("nearest-10")) return;

  // The two spaces give different answers, so each is rehearsed alone.
  const Workload workload = field.workloads().nearest(10);
  std::vector<Player> players;
  for (Field* space : {&field, &globe}) {
    const Runner runner{{space == &globe ? "geographic" : "planar"},
                        space->own_index().prepare(workload)};
    players.push_back(player_of(runner,
                                rehearse(field.settings, space->data, workload, {runner})[0],
                                field.settings.seconds));
  }
  const Outcome outcome = interleave(players, field.settings.rounds);
  const double planar = outcome.seconds("planar");
  const double geographic = outcome.seconds("geographic");
  field.begin_table("Great-circle against planar");
  field.report.add({{"workload", Cell::words("nearest-10")},
                    {"planar", Cell::time(planar)},
                    {"geographic", Cell::time(geographic)},
                    {"time", Cell::at_most(geographic / planar, "× planar", 2)}});
}

void measure_boxes(Field& field) {
  Field boxes(field.settings, field.report, boxes_of_runs(field.data));
  const std::vector<Target> targets = {{boost_only, 1}, {sqlite_only, 10}};
  report_builds(boxes, {family::quadrille, family::boost, family::sqlite}, targets, std::nullopt);
  boxes.run("Queries", {{"box-small", boxes_of(few_hits), targets},
                        {"box-large", boxes_of(many_hits), targets},
                        {"count", boxes_of(counted_hits, Ask::count), {{boost_only, 1}}},
                        {"radius", balls_of(few_hits), {{boost_only, 1}}},
                        {"nearest-10", nearest_of(10), {{boost_only, 1}}}});
}

void measure_dimensions(Field& field) {
  field.report.begin_table("Nearest 10 among uniform points in more dimensions");
  const auto measure = [&](std::size_t dimensions, std::size_t points,
                           const std::vector<quadrille::Kind>& kinds) {
    const std::string name = fmt::format("nearest-{}d", dimensions);
    if (!field.settings.workloads.has(name)) return;
    Field cube(field.settings, field.report, uniform(points, dimensions));
    const Workload workload = cube.workloads().nearest(10);
    const std::vector<Runner> peers = cube.runners(workload, {family::nanoflann});
    for (const quadrille::Kind kind : kinds) {
      ScratchIndex own(cube.data, {.kind = kind});
      std::vector<Runner> runners = peers;
      runners.push_back(
          {{family::quadrille, std::string(to_string(kind))}, own.index.prepare(workload)});
      Row row = versus(name, race(field.settings, cube.data, workload, runners),
                       {family::quadrille, family::nanoflann}, {{{family::nanoflann}}});
      row[1] = {"points", Cell::number(static_cast<double>(points))};
      field.report.add(row);
    }
  };
  measure(3, field.data.size(), {quadrille::IndexOptions().kind});
  measure(8, field.data.size() / 10, {quadrille::Kind::kd, quadrille::Kind::bintree});
}

}  // namespace bench
