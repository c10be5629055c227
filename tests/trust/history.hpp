// A seeded series of commits over every kind of tree, and what a file should hold after each.
#pragma once

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <vector>

namespace quadrille::test {

/// Each index's records, by its name.
using Contents = std::map<std::string, std::map<Id, Record>>;

Contents contents_of(const Snapshot& snapshot);

/// Whether `check` finds no fault.
testing::AssertionResult is_sound(const Snapshot& snapshot);

/// Whether the snapshot is sound, and has exactly those contents.
testing::AssertionResult holds(const Snapshot& snapshot, const Contents& contents);

inline constexpr Kind every_kind[] = {Kind::pr,      Kind::compressed, Kind::dynamic,
                                      Kind::bintree, Kind::point,      Kind::kd};

/// One commit to the index named after `kind`.
struct Step {
  enum class Action {
    edit,
    drop,
    append,
    replace,
    staged_replace,  ///< Too large for its memory, so it reaches the file in several batches.
  };

  static constexpr int actions = static_cast<int>(Action::staged_replace) + 1;

  Action action = Action::edit;
  Kind kind = Kind::pr;
  std::vector<Id> erased;
  std::vector<Record> put;

  void apply(Database& database) const;
  void apply(Contents& contents) const;
};

/// A copy goes on in the same way, in a forked child too.
class History {
 public:
  explicit History(std::uint64_t seed) : random_(seed) {}

  /// These make a step, and apply it to `contents()`.
  Step next();
  Step next(Step::Action action, Kind kind);

  [[nodiscard]] const Contents& contents() const { return contents_; }

 private:
  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }
  Record record(Id id, std::size_t payload_bytes);

  std::mt19937_64 random_;
  Contents contents_;
};

}  // namespace quadrille::test
