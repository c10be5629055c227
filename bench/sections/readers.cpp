// Readers in several threads, and what surrounds a query: its snapshot, and writing out its ids.
#include "bench/sections/sections.hpp"

#include <algorithm>
#include <atomic>
#include <future>

namespace bench {
namespace {

/// The seconds for each query, when every thread answers them all from its own starting row.
double time_in_threads(const Query& query, std::size_t rows, std::size_t threads) {
  const auto answer_all = [&query, rows](std::size_t first) {
    const Query own = query;  // A copy shares the snapshot, but no buffers.
    Ids ids;
    for (std::size_t row = 0; row < rows; ++row) own((first + row) % rows, ids);
  };
  const double seconds = seconds_of([&] {
    std::vector<std::future<void>> readers;
    for (std::size_t thread = 0; thread < threads; ++thread) {
      readers.push_back(std::async(std::launch::async, answer_all, thread * rows / threads));
    }
    for (auto& reader : readers) reader.get();
  });
  return seconds / static_cast<double>(rows * threads);
}

void add_comparison(Field& field, std::string_view name, const Outcome& outcome) {
  const Timing& own = outcome.timings[0];
  const Timing& other = outcome.timings[1];
  field.report.add(
      {{"workload", Cell::words(name)},
       {"Quadrille", Cell::time(own.seconds)},
       {"baseline", Cell::time(other.seconds)},
       {"time", Cell::at_most(own.seconds / other.seconds, "× " + other.name.family)}});
}

/// Commits one put after another to an index of its own, so that the readers' answers stand.
class BusyWriter {
 public:
  explicit BusyWriter(quadrille::Database& database)
      : writer_(std::async(std::launch::async, [this, &database] { write(database); })) {}
  BusyWriter(const BusyWriter&) = delete;
  BusyWriter& operator=(const BusyWriter&) = delete;
  ~BusyWriter() { stopped_ = true; }

  /// Returns the number of commits.
  std::size_t stop() {
    stopped_ = true;
    writer_.get();
    return commits_;
  }

 private:
  void write(quadrille::Database& database) {
    for (; !stopped_; ++commits_) {
      auto transaction = database.write();
      auto index = commits_ == 0 ? transaction.create_index("busy") : transaction.index("busy");
      index.put(commits_, {static_cast<double>(commits_), 0});
      transaction.commit();
    }
  }

  std::atomic<bool> stopped_ = false;
  std::size_t commits_ = 0;
  std::future<void> writer_;
};

void measure_snapshots(Field& field, const std::string& name, bool with_writer) {
  if (!field.settings.workloads.has(name)) return;
  const Workload workload = field.workloads().nearest(10);
  ScratchIndex own(field.data);
  const Runner fresh{
      {"new snapshots"},
      [&, near = std::vector<quadrille::Neighbor>()](std::size_t row, Ids& ids) mutable {
        const quadrille::Snapshot snapshot = own.index.database().read();
        snapshot.index(index_name).nearest(point_at(workload[row]), workload.k, near);
        return copy_ids(near, ids);
      }};
  // In another file: a snapshot held in this one would keep its page table alive for the new ones.
  const Runner held{{"one snapshot"}, field.own_index().prepare(workload)};

  std::optional<BusyWriter> writer;
  if (with_writer) writer.emplace(own.index.database());
  Outcome outcome;
  const double seconds = seconds_of([&] {
    outcome = race(field.settings, field.data, workload, {fresh, held});
  });
  add_comparison(field, name, outcome);
  if (!writer) return;
  const Cell rate = Cell::number(static_cast<double>(writer->stop()) / seconds);
  field.report.note("The busy writer made " + rate.text + " commits a second.");
}

/// The baseline copies as many ids as each box holds, from a random place in one array of them all.
void measure_copy(Field& field) {
  if (!field.settings.workloads.has("copy")) return;
  const Workload workload = field.workloads().boxes(many_hits);
  const Runner search{{family::quadrille}, field.own_index().prepare(workload)};
  const Rehearsal rehearsal = rehearse(field.settings, field.data, workload, {search})[0];

  const Ids all = consecutive_ids(field.data.size());
  std::vector<std::span<const Id>> runs;
  Ids found;
  for (std::size_t row = 0; row < rehearsal.queries; ++row) {
    const std::size_t hits = search.query(row, found);
    runs.emplace_back(all.data() + row * 0x9e3779b1 % (all.size() - hits + 1), hits);
  }
  const Runner copy{{"a plain copy"}, [&](std::size_t row, Ids& ids) {
                      ids.assign(runs[row].begin(), runs[row].end());
                      return ids.size();
                    }};
  add_comparison(field, "copy",
                 interleave({player_of(search, rehearsal, field.settings.seconds),
                             player_of(copy, rehearsal, field.settings.seconds)},
                            field.settings.rounds));
}

}  // namespace

void measure_threads(Field& field) {
  field.begin_table("Reader threads that share a snapshot");
  for (const auto& [name, workload] : staple_workloads(field.workloads())) {
    if (!field.settings.workloads.has(name)) continue;
    const Query query = field.own_index().prepare(workload);
    const std::size_t rows = workload.size();
    time_in_threads(query, rows, 1);
    const Outcome outcome = interleave({{{"one"}, [&] { return time_in_threads(query, rows, 1); }},
                                        {{"two"}, [&] { return time_in_threads(query, rows, 2); }}},
                                       field.settings.rounds);
    const double one = outcome.seconds("one");
    const double two = outcome.seconds("two");
    field.report.add({{"workload", Cell::words(name)},
                      {"one thread", Cell::time(one)},
                      {"two threads", Cell::time(two)},
                      {"speed", Cell::at_least(one / two, "× one thread", 1.8)}});
  }
}

void measure_access(Field& field) {
  field.begin_table("A new snapshot for each nearest 10; large boxes against copying their ids");
  measure_snapshots(field, "snapshot-idle", false);
  measure_snapshots(field, "snapshot-busy", true);
  measure_copy(field);
}

}  // namespace bench
