// Durable transactions, beside SQLite with a write-ahead log and synchronous=FULL.
#include "bench/sections/sections.hpp"

#include <algorithm>
#include <list>
#include <random>

namespace bench {
namespace {

struct Change {
  Ids ids;
  Rows points;
};

/// Both writers, each with its own copy of an index, and the records that they should end with.
class Writers {
 public:
  explicit Writers(Field& start) : expected_(start.data) {
    for (const std::string& name : {family::quadrille, family::sqlite}) {
      if (!start.settings.contenders.has(name)) continue;
      Writer& writer = writers_.emplace_back();
      writer.name = {name};
      writer.index = start.open_copy(name, writer.directory.path());
    }
  }

  /// Makes the commits in `rounds` interleaved turns, and gives the time for one commit.
  Outcome commit(const std::vector<Change>& changes, std::size_t rounds) {
    const std::size_t each_turn = changes.size() / rounds;
    std::vector<Player> players;
    for (Writer& writer : writers_) {
      players.push_back({writer.name, [&, next = changes.begin()]() mutable {
                           const double seconds = seconds_of([&] {
                             for (std::size_t i = 0; i < each_turn; ++i, ++next) {
                               writer.index->commit(next->ids, next->points);
                             }
                           });
                           return seconds / static_cast<double>(each_turn);
                         }});
    }
    for (const auto& [ids, points] : changes) {
      for (std::size_t row = 0; row < ids.size(); ++row) {
        expected_.values.resize(std::max(expected_.values.size(), 2 * (ids[row] + 1)));
        std::copy_n(points[row], 2, expected_[ids[row]]);
      }
    }
    return interleave(players, rounds);
  }

  /// Throws unless they now give the same answers.
  void compare(Field& field) {
    const Workload workload = field.workloads().boxes(few_hits);
    std::vector<Runner> runners;
    for (const Writer& writer : writers_) {
      runners.push_back({writer.name, writer.index->prepare(workload), writer.index->rounds()});
    }
    rehearse(field.settings, expected_, workload, runners);
  }

 private:
  struct Writer {
    Name name;
    TemporaryDirectory directory;
    std::unique_ptr<Contender> index;
  };

  Dataset expected_;
  std::list<Writer> writers_;
};

}  // namespace

void measure_writes(Field& field) {
  field.begin_table("Durable commits");
  std::mt19937_64 random(8);
  const auto measure = [&](std::string_view name, Field& start, const std::vector<Change>& changes,
                           std::size_t rounds, std::optional<double> speedup) {
    Writers writers(start);
    const Outcome outcome = writers.commit(changes, rounds);
    writers.compare(field);
    Row row =
        versus(name, outcome, {family::quadrille, family::sqlite}, {{{family::sqlite}, speedup}});
    row.insert(row.begin() + 1,
               {"puts a commit", Cell::number(static_cast<double>(changes[0].ids.size()))});
    field.report.add(row);
  };

  // One long transaction of new records, each at a random place.
  const auto measure_puts = [&](std::string_view name, Field& start, bool shuffled,
                                std::optional<double> speedup) {
    if (!field.settings.workloads.has(name)) return;
    const std::size_t puts = std::min<std::size_t>(1'000'000, field.data.size() / 10);
    Change change{consecutive_ids(puts, start.data.size()),
                  field.workloads().points_near_data(puts, 9)};
    if (shuffled) std::ranges::shuffle(change.ids, random);
    measure(name, start, {change}, 1, speedup);
  };
  Field empty(field.settings, field.report, {{}, "empty"});
  measure_puts("puts-ascending", empty, false, 10);
  measure_puts("puts-shuffled", empty, true, 10);
  measure_puts("puts-full", field, false, std::nullopt);

  // Short transactions that move random records of the full index to random places.
  const auto measure_moves = [&](std::string_view name, std::size_t moves,
                                 std::size_t commits_a_turn, std::optional<double> speedup) {
    if (!field.settings.workloads.has(name)) return;
    std::vector<Change> changes(commits_a_turn * field.settings.rounds);
    for (Change& change : changes) {
      change = {Ids(moves), field.workloads().points_near_data(moves, random())};
      for (Id& id : change.ids) id = random() % field.data.size();
    }
    measure(name, field, changes, field.settings.rounds, speedup);
  };
  measure_moves("moves-1000", 1000, 10, 1.5);
  measure_moves("moves-1", 1, 200, std::nullopt);
}

}  // namespace bench
