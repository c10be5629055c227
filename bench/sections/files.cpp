// The same records in different files: sealed, worn by updates, larger, and not yet in memory.
#include "bench/datasets.hpp"
#include "bench/sections/sections.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <fmt/os.h>
#include <sys/resource.h>

#include <algorithm>
#include <random>
#include <system_error>
#include <utility>

namespace bench {
namespace {

struct Limits {
  std::optional<double> bytes_a_point = {};
  std::optional<double> size = {};
  std::optional<double> time = {};
};

/// Reports another file's size and query times against those of a fresh load.
void compare_files(Field& fresh, std::string_view name, const Path& file, const Limits& limits) {
  const std::size_t fresh_bytes = fresh.own_index().database().read().file_info().file_bytes;
  Row row = {
      {"file", Cell::words(name)},
      {"a record takes",
       Cell::at_most(ratio_of(file_size(file), fresh.data.size()), "bytes", limits.bytes_a_point)},
      {"size", Cell::at_most(ratio_of(file_size(file), fresh_bytes), "× fresh", limits.size)}};
  QuadrilleIndex other(file);
  for (const auto& [column, workload] : staple_workloads(fresh.workloads())) {
    if (!fresh.settings.workloads.has(column)) continue;
    const Outcome outcome = race(
        fresh.settings, fresh.data, workload,
        {{{"fresh"}, fresh.own_index().prepare(workload)}, {{"other"}, other.prepare(workload)}});
    const double seconds = outcome.seconds("other");
    row.emplace_back(
        column, Cell::list({Cell::time(seconds), Cell::at_most(seconds / outcome.seconds("fresh"),
                                                               "× fresh", limits.time)}));
  }
  fresh.report.add(row);
}

/// Commits of 1,000 updates: each erases 250 random records, puts back those that the one before
/// erased, and moves 500. Every put is to a new random place, which `data` is told of.
void wear(quadrille::Database& database, Dataset& data, const Workloads& places,
          std::size_t commits) {
  std::mt19937_64 random(13);
  Ids erased;
  for (std::size_t commit = 1; commit <= commits; ++commit) {
    auto transaction = database.write();
    auto index = transaction.index(index_name);
    Ids moved = std::exchange(erased, {});
    for (int i = 0; i < 500; ++i) moved.push_back(random() % data.size());
    const Rows points = places.points_near_data(moved.size(), random());
    for (std::size_t row = 0; row < moved.size(); ++row) {
      index.put(moved[row], point_at(points[row]));
      std::copy_n(points[row], 2, data[moved[row]]);
    }
    for (int i = 0; i < 250 && commit < commits; ++i)
      index.erase(erased.emplace_back(random() % data.size()));
    transaction.commit();
  }
}

/// The file must be closed: mapped pages stay.
void drop_from_page_cache(const Path& path) {
  const fmt::file file(path.string(), fmt::file::RDONLY);
  const int status = posix_fadvise(file.descriptor(), 0, 0, POSIX_FADV_DONTNEED);
  if (status != 0) throw std::system_error(status, std::generic_category(), path);
}

double pages_read_from_disk() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_inblock) * 512 / 4096;
}

struct Visit {
  double seconds;
  double pages_touched;
  double pages_read;
};

/// Opens the file and answers `queries` rows from `first` on. The figures are for one query.
Visit visit_file(const Path& file, const Workload& workload, std::size_t first,
                 std::size_t queries) {
  const double pages_before = pages_read_from_disk();
  std::optional<QuadrilleIndex> own;
  Query query;
  Ids ids;
  const double seconds = seconds_of([&] {
    query = own.emplace(file).prepare(workload);
    for (std::size_t row = first; row < first + queries; ++row) query(row, ids);
  });
  query = nullptr;
  const auto count = static_cast<double>(queries);
  return {seconds / count, static_cast<double>(own->database().counters().misses) / count,
          (pages_read_from_disk() - pages_before) / count};
}

void add_visits(Row& row, const std::string& column, const Path& file, const Workload& workload,
                std::size_t queries, bool cold) {
  std::vector<double> seconds, touched, read;
  for (std::size_t visit = 0; visit < (queries == 1 ? 21 : 3); ++visit) {
    if (cold) drop_from_page_cache(file);
    const Visit result =
        visit_file(file, workload, visit * queries % (workload.size() - queries + 1), queries);
    seconds.push_back(result.seconds);
    touched.push_back(result.pages_touched);
    read.push_back(result.pages_read);
  }
  row.emplace_back(column, Cell::time(median(seconds)));
  if (!cold) return;
  row.emplace_back(column + ": pages touched", Cell::number(median(touched), 1));
  row.emplace_back(column + ": pages read", Cell::number(median(read), 1));
}

}  // namespace

void measure_stores(Field& field) {
  field.begin_table("Sealed files against the freshly loaded, writable one");
  const TemporaryDirectory directory;
  field.own_index().database().seal(directory / "raw.qdb");
  compare_files(field, "sealed", directory / "raw.qdb", {.time = 1});
  field.own_index().database().seal(directory / "zstd.qdb", {.zstd = true});
  compare_files(
      field, "sealed with zstd", directory / "zstd.qdb",
      {.bytes_a_point = field.data.name == "shoreline" ? std::optional(30.0) : std::nullopt});
}

void measure_aging(Field& field) {
  // A tenth of the records, so that the updates reach nearly every one.
  Dataset data = resized(field.data, field.data.size() / 10);
  const std::size_t commits = 2 * data.size() / 1000;
  ScratchIndex worn(data);
  wear(worn.index.database(), data, field.workloads(), commits);

  Field fresh(field.settings, field.report, std::move(data));
  fresh.begin_table("A file worn by updates against a fresh load of the same records");
  compare_files(
      fresh, fmt::format("after {},000 updates", Cell::number(static_cast<double>(commits)).text),
      worn.file, {.size = 2, .time = 1.5});
}

void measure_scale(Field& field) {
  field.report.begin_table(
      fmt::format("Size, and small boxes in a file just opened ({})", field.data.name));
  const std::size_t size = field.data.size();
  for (const auto& [name, points] :
       {std::pair("size-small", size / 11), std::pair("size-full", size),
        std::pair("size-tenfold", size * 10)}) {
    if (!field.settings.workloads.has(name)) continue;
    const Dataset data = resized(field.data, points);
    const TemporaryDirectory directory;
    const Path file = database_in(directory.path());
    Row row = {{"points", Cell::number(static_cast<double>(points))},
               {"load", Cell::time(load_quadrille(data, file))}};
    const auto workloads = staple_workloads({data, field.settings.queries});
    for (const auto& [column, workload] : workloads) {
      const Runner runner{{column}, QuadrilleIndex(file).prepare(workload)};
      row.emplace_back(column,
                       Cell::time(race(field.settings, data, workload, {runner}).seconds(column)));
    }
    const Workload& boxes = workloads[0].second;
    add_visits(row, "open and first", file, boxes, 1, false);
    add_visits(row, "cold first", file, boxes, 1, true);
    add_visits(row, "cold 100", file, boxes, 100, true);
    field.report.add(row);
  }
}

}  // namespace bench
