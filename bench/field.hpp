// The contenders for one dataset, each built when it is first needed.
#pragma once

#include "bench/quadrille_index.hpp"
#include "bench/race.hpp"
#include "bench/report.hpp"
#include "bench/workloads.hpp"

namespace bench {

using Families = std::vector<std::string>;

namespace family {
inline const std::string quadrille = "Quadrille";
inline const std::string boost = "Boost";
inline const std::string nanoflann = "nanoflann";
inline const std::string sqlite = "SQLite";
inline const std::string spatialindex = "libspatialindex";
inline const Families all = {quadrille, boost, nanoflann, sqlite, spatialindex};
}  // namespace family

/// Quadrille is to be `speedup` times as fast as the fastest of some families.
struct Target {
  Families against;
  std::optional<double> speedup = {};
};

/// A column for each of `families` with its best time, then Quadrille's speed against the targets.
Row versus(std::string_view workload, const Outcome& outcome, const Families& families,
           const std::vector<Target>& targets);

/// One row of queries. Quadrille and the families that the targets name take part.
struct Event {
  std::string name;
  std::function<Workload(const Workloads&)> workload;
  std::vector<Target> targets;
};

class Field {
 public:
  Field(Settings& run_settings, Report& run_report, Dataset dataset);
  Field(const Field&) = delete;
  Field& operator=(const Field&) = delete;

  /// Begins a table, with the dataset's name and size added to its title.
  void begin_table(std::string_view title);

  /// Races the chosen events, and reports them in a table of their own.
  void run(std::string_view title, const std::vector<Event>& events);

  /// Builds the chosen contenders of these families afresh, in turns.
  Outcome time_builds(const Families& families);

  /// The chosen contenders of these families, ready to answer.
  std::vector<Runner> runners(const Workload& workload, const Families& families);

  /// Quadrille's, whether or not it is among the chosen contenders. Not to be written to.
  QuadrilleIndex& own_index();

  /// Where an on-disk family has its files.
  Path directory_of(const std::string& family);

  /// Opens a copy of an on-disk family's files, made in an empty directory.
  std::unique_ptr<Contender> open_copy(const std::string& family, const Path& directory);

  const Workloads& workloads();

  Settings& settings;
  Report& report;
  const Dataset data;

 private:
  struct Entrant {
    Name name;
    std::function<Built(const Path&)> build;
    std::function<std::unique_ptr<Contender>(const Path&)> open = {};  ///< Only if on disk.
    Path directory = {};
    std::unique_ptr<Contender> contender = {};
    bool reused = false;
  };

  double build(Entrant& entrant);
  Entrant& ready(Entrant& entrant);
  Entrant& ready(const std::string& family);
  std::vector<Entrant*> chosen(const Families& families);

  TemporaryDirectory scratch_;
  std::vector<Entrant> entrants_;
  std::optional<Workloads> workloads_;
};

}  // namespace bench
