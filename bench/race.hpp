// The method of measuring: interleaved turns, medians, and answers compared first.
#pragma once

#include "bench/contender.hpp"
#include "bench/settings.hpp"

#include <limits>
#include <optional>

namespace bench {

struct Name {
  std::string family;
  std::string variant = {};  ///< Its node or leaf size, where several are tried.

  [[nodiscard]] std::string full() const {
    return variant.empty() ? family : family + '-' + variant;
  }
};

struct Timing {
  Name name;
  double seconds = 0;  ///< For one operation.
};

struct Outcome {
  std::vector<Timing> timings;
  std::optional<double> hits = {};  ///< The mean for a query.

  /// The fastest variant of these families, if any took part.
  [[nodiscard]] std::optional<Timing> best(const std::vector<std::string>& families) const;
  [[nodiscard]] double seconds(const std::string& family) const {
    return best({family}).value().seconds;
  }
};

double median(std::vector<double> samples);

struct Player {
  Name name;
  std::function<double()> turn;  ///< Returns the seconds that one operation took.
};

/// Gives the players turns in rotating order, and takes each one's median. A player whose turns
/// have lasted `patience` seconds in all gets no more.
Outcome interleave(const std::vector<Player>& players, std::size_t rounds,
                   double patience = std::numeric_limits<double>::infinity());

/// The patience for turns that cannot be cut short, such as builds.
inline double patience_of(const Settings& settings) { return 12 * settings.seconds; }

struct Runner {
  Name name;
  Query query;
  bool rounds = false;  ///< As `Contender::rounds`.
};

struct Rehearsal {
  std::size_t queries = 0;
  double seconds = 0;  ///< For one of them.
  double hits = 0;
};

/// Has each runner answer the workload, or as much of it as it can in the time of all its turns.
/// This warms it, and throws if it disagrees with another.
std::vector<Rehearsal> rehearse(const Settings& settings, const Dataset& data,
                                const Workload& workload, const std::vector<Runner>& runners);

/// Each turn goes on through the rehearsed queries from where the last one stopped.
Player player_of(const Runner& runner, const Rehearsal& rehearsal, double turn_seconds);

/// Rehearses, drops the variants that are far behind their family's best, and times the others on
/// the queries that they have rehearsed.
Outcome race(const Settings& settings, const Dataset& data, const Workload& workload,
             const std::vector<Runner>& runners);

}  // namespace bench
