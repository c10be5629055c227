// Loading a CSV file with the quadrille command, beside the sqlite3 shell.
#include "bench/datasets.hpp"
#include "bench/process.hpp"
#include "bench/sections/sections.hpp"

#include <fmt/os.h>
#include <unistd.h>

#include <algorithm>

namespace bench {
namespace {

constexpr double budget_mib = 256;
constexpr double allowance_mib = 64;

std::string command_path() {
  return std::filesystem::read_symlink("/proc/self/exe").replace_filename("quadrille");
}

/// Kept for later runs, and read through once so that it is in the page cache.
Path csv_of(const Field& field, std::size_t points) {
  Path file = field.settings.directory / fmt::format("{}-{}.csv", field.data.name, points);
  if (!exists(file)) {
    write_whole(file, [&](const Path& path) {
      const Dataset data = resized(field.data, points);
      auto out = fmt::output_file(path.string());
      out.print("lon,lat\n");
      for (std::size_t row = 0; row < points; ++row)
        out.print("{:.7f},{:.7f}\n", data[row][0], data[row][1]);
      out.close();
    });
    sync();
  }
  execute({"wc", "-l", file});
  return file;
}

/// One way to load a file, and the most memory that it has taken.
struct Import {
  std::string name;
  std::size_t points;
  std::function<std::vector<std::string>(const Path& database)> load;
  std::function<std::vector<std::string>(const Path& database)> count;
  double anonymous_mib = 0;
  double resident_mib = 0;

  double run() {
    const TemporaryDirectory directory;
    const Execution execution = execute(load(directory / "database"));
    if (execute(count(directory / "database")).output != fmt::format("{}\n", points)) {
      throw std::runtime_error(name + " did not store every row");
    }
    anonymous_mib = std::max(anonymous_mib, execution.peak_anonymous_mib);
    resident_mib = std::max(resident_mib, execution.peak_resident_mib);
    return execution.seconds;
  }
};

Import quadrille_import(const Field& field, const std::string& name, std::size_t points,
                        bool budgeted) {
  return {name, points,
          [csv = csv_of(field, points), budgeted](const Path& database) {
            std::vector<std::string> words = {command_path(), "load", database, csv};
            if (budgeted) words.insert(words.end(), {"--memory", fmt::format("{}M", budget_mib)});
            return words;
          },
          [](const Path& database) -> std::vector<std::string> {
            return {command_path(), "query", database, "--box", "-180,-90,180,90", "--count"};
          }};
}

Import sqlite_import(const Field& field) {
  static constexpr const char* schema =
      "PRAGMA journal_mode = OFF; PRAGMA cache_size = -2097152; BEGIN;"
      "CREATE TABLE points(lon REAL, lat REAL);"
      "CREATE VIRTUAL TABLE places USING rtree(id, x0, x1, y0, y1)";
  return {
      family::sqlite, field.data.size(),
      [csv = csv_of(field, field.data.size())](const Path& database) -> std::vector<std::string> {
        return {"sqlite3",
                "-bail",
                database,
                schema,
                fmt::format(".import --csv --skip 1 \"{}\" points", csv.string()),
                "INSERT INTO places SELECT rowid, lon, lon, lat, lat FROM points; COMMIT"};
      },
      [](const Path& database) -> std::vector<std::string> {
        return {"sqlite3", database, "SELECT count(*) FROM places_rowid"};
      }};
}

void measure_imports(Field& field) {
  Settings& settings = field.settings;
  const std::size_t size = field.data.size();
  std::vector<Import> imports;
  if (settings.workloads.has("csv-default")) {
    imports.push_back(quadrille_import(field, "csv-default", size, false));
    if (settings.contenders.has(family::sqlite)) imports.push_back(sqlite_import(field));
  }
  const bool tenfold = settings.workloads.has("csv-tenfold");
  if (settings.workloads.has("csv-256M") || tenfold)
    imports.push_back(quadrille_import(field, "csv-256M", size, true));
  if (tenfold) imports.push_back(quadrille_import(field, "csv-tenfold", 10 * size, true));

  std::vector<Player> players;
  players.reserve(imports.size());
  for (Import& import : imports)
    players.push_back({{import.name}, [&import] { return import.run(); }});
  const Outcome outcome = interleave(players, settings.rounds, patience_of(settings));

  field.report.begin_table("Loading the shoreline from CSV, by command");
  for (const Import& import : imports) {
    const double seconds = outcome.seconds(import.name);
    std::vector<Cell> ratios;
    if (import.name == "csv-default") {
      ratios.push_back(
          Cell::at_least(static_cast<double>(size) / seconds / 1e6, "million rows a second", 3));
      if (const auto peer = outcome.best({family::sqlite})) {
        ratios.push_back(Cell::at_least(peer->seconds / seconds, "× SQLite's speed", 40));
      }
    } else if (import.name != family::sqlite) {
      ratios.push_back(Cell::at_most(import.anonymous_mib / budget_mib, "× the budget",
                                     1 + allowance_mib / budget_mib));
    }
    if (import.name == "csv-tenfold") {
      ratios.push_back(
          Cell::at_most(seconds / outcome.seconds("csv-256M"), "× the time of csv-256M", 13));
    }
    field.report.add({{"load", Cell::words(import.name)},
                      {"rows", Cell::number(static_cast<double>(import.points))},
                      {"time", Cell::time(seconds)},
                      {"peak anonymous MiB", Cell::number(import.anonymous_mib)},
                      {"peak resident MiB", Cell::number(import.resident_mib)},
                      {"against", Cell::list(ratios)}});
  }
}

void measure_new_process(Field& field) {
  if (!field.settings.workloads.has("new-process")) return;
  const Path file = database_in(field.directory_of(family::quadrille));
  const Workload points = field.workloads().nearest(10);
  std::vector<double> seconds(21);
  for (std::size_t row = 0; row < seconds.size(); ++row) {
    const std::string point = fmt::format("{},{}", points[row][0], points[row][1]);
    seconds[row] = execute({command_path(), "query", file, "--near", point, "-k", "10"}).seconds;
  }
  field.begin_table("A new process that opens the file and prints the nearest 10");
  field.report.add({{"workload", Cell::words("new-process")},
                    {"time", Cell::at_most(median(seconds) * 1000, "ms", 20)}});
}

}  // namespace

void measure_csv(Field& field) {
  measure_imports(field);
  measure_new_process(field);
}

}  // namespace bench
