#include "bench/field.hpp"

#include "bench/datasets.hpp"
#include "bench/peers/peers.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

namespace bench {
namespace {

Families families_in(const std::vector<Target>& targets) {
  Families families = {family::quadrille};
  for (const Target& target : targets) {
    families.insert(families.end(), target.against.begin(), target.against.end());
  }
  return families;
}

}  // namespace

Row versus(std::string_view workload, const Outcome& outcome, const Families& families,
           const std::vector<Target>& targets) {
  Row row = {{"workload", Cell::words(workload)}};
  if (outcome.hits) row.emplace_back("hits", Cell::number(*outcome.hits));
  for (const std::string& name : families) {
    const auto best = outcome.best({name});
    row.emplace_back(name, best ? Cell::time(best->seconds, best->name.variant) : Cell());
  }
  std::vector<Cell> ratios;
  const auto own = outcome.best({family::quadrille});
  for (const Target& target : targets) {
    const auto peer = outcome.best(target.against);
    if (!own || !peer) continue;
    ratios.push_back(
        Cell::at_least(peer->seconds / own->seconds, "× " + peer->name.family, target.speedup));
  }
  row.emplace_back("speed", Cell::list(ratios));
  return row;
}

Field::Field(Settings& run_settings, Report& run_report, Dataset dataset)
    : settings(run_settings), report(run_report), data(std::move(dataset)) {
  entrants_.push_back({{family::quadrille},
                       [this](const Path& to) {
                         return Built{nullptr, load_quadrille(data, database_in(to))};
                       },
                       [](const Path& from) {
                         return std::make_unique<QuadrilleIndex>(database_in(from),
                                                                 quadrille::Mode::read_write);
                       },
                       scratch_ / family::quadrille});
  for (const std::size_t size : boost_node_sizes) {
    entrants_.push_back({{family::boost, std::to_string(size)},
                         [this, size](const Path&) { return build_boost(data, size); }});
  }
  for (const std::size_t size : nanoflann_leaf_sizes) {
    entrants_.push_back({{family::nanoflann, std::to_string(size)},
                         [this, size](const Path&) { return build_nanoflann(data, size); }});
  }
  // These take minutes to build, so their files outlast the run.
  const auto add_lasting = [this](const std::string& name, auto* build_files, auto* open_files) {
    entrants_.push_back(
        {{name},
         [this, build_files](const Path& to) {
           return Built{nullptr, build_files(data, to)};
         },
         open_files,
         settings.directory / fmt::format("{}-{}-{}", data.name, data.size(), name)});
  };
  add_lasting(family::sqlite, build_sqlite, open_sqlite);
  add_lasting(family::spatialindex, build_spatialindex, open_spatialindex);
}

void Field::begin_table(std::string_view title) {
  report.begin_table(fmt::format("{} ({}, {} records)", title, data.name,
                                 Cell::number(static_cast<double>(data.size())).text));
}

void Field::run(std::string_view title, const std::vector<Event>& events) {
  std::vector<const Event*> program;
  Families columns;
  for (const Event& event : events) {
    if (!settings.workloads.has(event.name)) continue;
    program.push_back(&event);
    for (const Entrant* entrant : chosen(families_in(event.targets))) {
      if (std::ranges::count(columns, entrant->name.family) == 0)
        columns.push_back(entrant->name.family);
    }
  }
  std::ranges::sort(columns, {},
                    [](const auto& name) { return std::ranges::find(family::all, name); });

  begin_table(title);
  for (const Event* event : program) {
    const Workload workload = event->workload(workloads());
    const Outcome outcome =
        race(settings, data, workload, runners(workload, families_in(event->targets)));
    if (!outcome.timings.empty()) report.add(versus(event->name, outcome, columns, event->targets));
  }
}

Outcome Field::time_builds(const Families& families) {
  std::vector<Player> players;
  for (Entrant* entrant : chosen(families)) {
    players.push_back({entrant->name, [this, entrant] { return build(*entrant); }});
  }
  return interleave(players, settings.rounds, patience_of(settings));
}

std::vector<Runner> Field::runners(const Workload& workload, const Families& families) {
  std::vector<Runner> all;
  for (Entrant* entrant : chosen(families)) {
    Contender& contender = *ready(*entrant).contender;
    all.push_back({entrant->name, contender.prepare(workload), contender.rounds()});
  }
  return all;
}

QuadrilleIndex& Field::own_index() {
  return static_cast<QuadrilleIndex&>(*ready(family::quadrille).contender);
}

Path Field::directory_of(const std::string& family) { return ready(family).directory; }

std::unique_ptr<Contender> Field::open_copy(const std::string& family, const Path& directory) {
  Entrant& entrant = ready(family);
  entrant.contender.reset();  // Reading the lock files of an open database would drop its locks.
  copy(entrant.directory, directory);
  entrant.contender = entrant.open(entrant.directory);
  sync();
  return entrant.open(directory);
}

const Workloads& Field::workloads() {
  if (!workloads_) workloads_.emplace(data, settings.queries);
  return *workloads_;
}

double Field::build(Entrant& entrant) {
  entrant.contender.reset();
  entrant.reused = false;
  Built built;
  if (entrant.open) {
    write_whole(entrant.directory, [&](const Path& directory) {
      create_directory(directory);
      built = entrant.build(directory);
    });
    sync();  // So that the next contender does not wait for this one's writes.
    built.contender = entrant.open(entrant.directory);
  } else {
    built = entrant.build({});
  }
  entrant.contender = std::move(built.contender);
  return built.seconds;
}

Field::Entrant& Field::ready(Entrant& entrant) {
  if (!entrant.contender && settings.reuse && exists(entrant.directory)) {
    entrant.contender = entrant.open(entrant.directory);
    entrant.reused = true;
  }
  if (!entrant.contender) build(entrant);
  if (entrant.reused) report.note(entrant.name.family + "'s file was built by an earlier run.");
  return entrant;
}

Field::Entrant& Field::ready(const std::string& family) {
  return ready(
      *std::ranges::find(entrants_, family, [](const Entrant& e) { return e.name.family; }));
}

std::vector<Field::Entrant*> Field::chosen(const Families& families) {
  std::vector<Entrant*> entrants;
  for (Entrant& entrant : entrants_) {
    if (!settings.contenders.has(entrant.name.full())) continue;
    if (std::ranges::count(families, entrant.name.family) > 0) entrants.push_back(&entrant);
  }
  return entrants;
}

}  // namespace bench
