// Quadrille's kinds of tree against one another.
#include "bench/datasets.hpp"
#include "bench/sections/sections.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <random>

namespace bench {
namespace {

using quadrille::Balance;
using quadrille::Kind;
using quadrille::LocateMethod;

/// Indexes of the same records with different options, and a row of results for each.
class Rivals {
 public:
  Rivals(Field& field, const Dataset& data) : field_(field), data_(data) {}

  struct Rival {
    Rival(std::string_view rival_name, const Dataset& data, const quadrille::IndexOptions& options)
        : name(rival_name), own(data, options) {}

    std::string name;
    ScratchIndex own;
    Row row;
  };

  Rival& add(const std::string& column, std::string_view name,
             const quadrille::IndexOptions& options) {
    Rival& rival = all.emplace_back(name, data_, options);
    rival.row.emplace_back(column, Cell::words(name));
    return rival;
  }

  /// Adds a column of times, and one of their ratios to the best.
  void race_on(const std::string& name, const Workload& workload, std::optional<double> target) {
    if (!field_.settings.workloads.has(name)) return;
    std::vector<Runner> runners;
    for (Rival& rival : all) runners.push_back({{rival.name}, rival.own.index.prepare(workload)});
    const Outcome outcome = race(field_.settings, data_, workload, runners);
    const double best = std::ranges::min(outcome.timings, {}, &Timing::seconds).seconds;
    for (Rival& rival : all) {
      const double seconds = outcome.seconds(rival.name);
      rival.row.emplace_back(
          name, Cell::list({Cell::time(seconds), Cell::at_most(seconds / best, "× best", target)}));
    }
  }

  void report() const {
    for (const Rival& rival : all) field_.report.add(rival.row);
  }

  std::list<Rival> all;

 private:
  Field& field_;
  const Dataset& data_;
};

double mean_probes(QuadrilleIndex& own, const Workload& workload, LocateMethod method) {
  const quadrille::Snapshot snapshot = own.database().read();
  const quadrille::Index index = snapshot.index(index_name);
  std::size_t probes = 0;
  for (std::size_t row = 0; row < workload.size(); ++row) {
    probes += index.locate(point_at(workload[row]), method).probes;
  }
  return ratio_of(probes, workload.size());
}

/// Trees have different leaves, so their answers to `locate` cannot be compared.
Cell locate_time(Field& field, const Dataset& data, QuadrilleIndex& own, const Workload& workload) {
  const Runner runner{{"locate"}, own.prepare(workload)};
  return Cell::time(race(field.settings, data, workload, {runner}).seconds("locate"));
}

/// One transaction of new records at random places, then one that erases random old ones.
void add_update_times(Field& field, Rivals::Rival& rival) {
  const std::size_t count = std::min(field.settings.queries, field.data.size() / 10);
  const Rows points = field.workloads().points_near_data(count, 10);
  const Ids added = consecutive_ids(count, field.data.size());
  const double put = seconds_of([&] { rival.own.index.commit(added, points); });

  Ids erased = consecutive_ids(field.data.size());
  std::ranges::shuffle(erased, std::mt19937_64(11));
  erased.resize(count);
  const double erase = seconds_of([&] {
    auto transaction = rival.own.index.database().write();
    auto index = transaction.index(index_name);
    for (const Id id : erased) index.erase(id);
    transaction.commit();
  });
  rival.row.emplace_back("put", Cell::time(put / static_cast<double>(count)));
  rival.row.emplace_back("erase", Cell::time(erase / static_cast<double>(count)));
}

}  // namespace

void measure_kinds(Field& field) {
  field.begin_table("Kinds of tree");
  Rivals rivals(field, field.data);
  for (const Kind kind :
       {Kind::pr, Kind::compressed, Kind::dynamic, Kind::bintree, Kind::point, Kind::kd}) {
    Rivals::Rival& rival = rivals.add("kind", to_string(kind), {.kind = kind});
    rival.row.emplace_back("load", Cell::time(rival.own.load_seconds));
    rival.row.emplace_back("bytes a point",
                           Cell::number(ratio_of(file_size(rival.own.file), field.data.size()), 1));
  }
  for (const auto& [name, workload] : staple_workloads(field.workloads()))
    rivals.race_on(name, workload, 2);
  const Workload locations = field.workloads().locations();
  for (Rivals::Rival& rival : rivals.all) {
    if (field.settings.workloads.has("locate")) {
      rival.row.emplace_back("locate", locate_time(field, field.data, rival.own.index, locations));
    }
    if (field.settings.workloads.has("updates")) add_update_times(field, rival);
  }
  rivals.report();
}

void measure_locate(Field& field) {
  field.report.begin_table(fmt::format("Point location ({})", field.data.name));
  for (std::size_t points = 1000; points <= field.data.size(); points *= 10) {
    const Dataset data = resized(field.data, points);
    const Workload workload = Workloads(data, field.settings.queries).locations();
    for (const auto& [kind, method] : {std::pair(Kind::pr, LocateMethod::hash),
                                       std::pair(Kind::compressed, LocateMethod::finger),
                                       std::pair(Kind::dynamic, LocateMethod::skip)}) {
      ScratchIndex own(data, {.kind = kind});
      const Outcome outcome =
          race(field.settings, data, workload,
               {{{"descent"}, own.index.prepare_locate(workload, LocateMethod::descent)},
                {{"locator"}, own.index.prepare_locate(workload, method)}});
      field.report.add({{"points", Cell::number(static_cast<double>(points))},
                        {"kind", Cell::words(to_string(kind))},
                        {"by descent", Cell::time(outcome.seconds("descent"))},
                        {"nodes visited",
                         Cell::number(mean_probes(own.index, workload, LocateMethod::descent), 1)},
                        {"by locator", Cell::time(outcome.seconds("locator"), to_string(method))},
                        {"probes", Cell::number(mean_probes(own.index, workload, method), 1)}});
    }
  }
}

void measure_balance(Field& field) {
  const Dataset data{field.workloads().points_near_data(4000, 12), field.data.name};
  field.report.begin_table(fmt::format(
      "Balance of a point quadtree at capacity 1 ({}, 4,000 records in random order)", data.name));
  Rivals rivals(field, data);
  const Workload every_record{data, Ask::locate};
  for (const Balance balance : {Balance::none, Balance::median, Balance::vtmr}) {
    Rivals::Rival& rival =
        rivals.add("balance", to_string(balance),
                   {.kind = Kind::point, .leaf_capacity = 1, .balance = balance});
    const quadrille::Snapshot snapshot = rival.own.index.database().read();
    const quadrille::IndexStatistics shape = statistics(snapshot.index(index_name));
    rival.row.emplace_back("height", Cell::number(static_cast<double>(shape.height)));
    rival.row.emplace_back("mean depth", Cell::number(shape.mean_depth, 2));
  }
  // Whatever the tree, a search for a record's own place ends at that record.
  rivals.race_on("locate", every_record, std::nullopt);
  for (const auto& [name, workload] : staple_workloads({data, field.settings.queries})) {
    rivals.race_on(name, workload, std::nullopt);
  }
  rivals.report();
}

}  // namespace bench
