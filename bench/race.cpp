#include "bench/race.hpp"

#include "bench/answers.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace bench {

Player player_of(const Runner& runner, const Rehearsal& rehearsal, double turn_seconds) {
  const std::size_t rows = rehearsal.queries;
  const auto queries =
      std::clamp<std::size_t>(static_cast<std::size_t>(turn_seconds / rehearsal.seconds), 1, rows);
  return {runner.name,
          [query = runner.query, rows, queries, row = std::size_t{0}, ids = Ids()]() mutable {
            const double seconds = seconds_of([&] {
              for (std::size_t done = 0; done < queries; ++done) {
                query(row, ids);
                if (++row == rows) row = 0;
              }
            });
            return seconds / static_cast<double>(queries);
          }};
}

std::optional<Timing> Outcome::best(const std::vector<std::string>& families) const {
  std::optional<Timing> fastest;
  for (const Timing& timing : timings) {
    if (std::ranges::count(families, timing.name.family) == 0) continue;
    if (!fastest || timing.seconds < fastest->seconds) fastest = timing;
  }
  return fastest;
}

double median(std::vector<double> samples) {
  std::ranges::sort(samples);
  return (samples[(samples.size() - 1) / 2] + samples[samples.size() / 2]) / 2;
}

Outcome interleave(const std::vector<Player>& players, std::size_t rounds, double patience) {
  std::vector<std::vector<double>> samples(players.size());
  std::vector<double> spent(players.size());
  for (std::size_t round = 0; round < rounds; ++round) {
    for (std::size_t turn = 0; turn < players.size(); ++turn) {
      const std::size_t who = (round + turn) % players.size();
      if (spent[who] >= patience) continue;
      spent[who] += seconds_of([&] { samples[who].push_back(players[who].turn()); });
    }
  }
  Outcome outcome;
  for (std::size_t who = 0; who < players.size(); ++who) {
    outcome.timings.push_back({players[who].name, median(samples[who])});
  }
  return outcome;
}

std::vector<Rehearsal> rehearse(const Settings& settings, const Dataset& data,
                                const Workload& workload, const std::vector<Runner>& runners) {
  const double allowance = settings.seconds * static_cast<double>(settings.rounds);
  std::vector<std::pair<Digest, const Runner*>> first_answers;
  std::vector<Rehearsal> rehearsals;
  for (const Runner& runner : runners) {
    Ids ids;
    double seconds = 0;
    std::size_t all_hits = 0;
    std::size_t row = 0;
    for (; row < workload.size() && seconds < allowance; ++row) {
      std::size_t hits = 0;
      seconds += seconds_of([&] { hits = runner.query(row, ids); });
      if (runner.rounds && workload.ask == Ask::box) drop_false_hits(data, workload[row], ids);
      const Digest digest =
          workload.ask == Ask::count ? Digest{hits} : digest_of(data, workload, row, ids);
      all_hits += digest.hits;

      if (row == first_answers.size()) first_answers.emplace_back(digest, &runner);
      const auto& [first, other] = first_answers[row];
      if (digest.agrees_with(first)) continue;
      throw std::runtime_error(fmt::format(
          "answers differ at query {} ({}, {}...): {} has {} hits at {} in all, {} has {} at {}",
          row, workload[row][0], workload[row][workload.width > 1 ? 1 : 0], other->name.full(),
          first.hits, first.distance_sum, runner.name.full(), digest.hits, digest.distance_sum));
    }
    const auto queries = static_cast<double>(row);
    rehearsals.push_back({row, seconds / queries, static_cast<double>(all_hits) / queries});
  }
  return rehearsals;
}

Outcome race(const Settings& settings, const Dataset& data, const Workload& workload,
             const std::vector<Runner>& runners) {
  if (runners.empty()) return {};
  const std::vector<Rehearsal> rehearsals = rehearse(settings, data, workload, runners);
  Outcome heats;
  for (std::size_t i = 0; i < runners.size(); ++i) {
    heats.timings.push_back({runners[i].name, rehearsals[i].seconds});
  }
  std::vector<Player> players;
  for (std::size_t i = 0; i < runners.size(); ++i) {
    if (rehearsals[i].seconds > 1.3 * heats.seconds(runners[i].name.family)) continue;
    players.push_back(player_of(runners[i], rehearsals[i], settings.seconds));
  }
  Outcome outcome = interleave(players, settings.rounds, patience_of(settings));
  outcome.hits = std::ranges::max(rehearsals, {}, &Rehearsal::queries).hits;
  return outcome;
}

}  // namespace bench
