// What an index must answer, by a scan over a map. It shares no code with the engine.
#pragma once

#include "tests/support/oracle/exact_polygon.hpp"

#include <quadrille/geometry.hpp>
#include <quadrille/options.hpp>
#include <quadrille/results.hpp>

#include <map>
#include <optional>
#include <variant>
#include <vector>

namespace quadrille::test {

/// A `Region` whose polygon can still be read.
using Question = std::variant<Box, Ball, Parts, HalfSpace, Within, Containing>;

Region to_region(const Question& question);

/// `either` is for a geographic record within rounding of a ball's edge.
enum class Verdict { no, either, yes };

class Oracle {
 public:
  explicit Oracle(const IndexOptions& options, const std::vector<Record>& records = {});

  [[nodiscard]] const IndexOptions& options() const { return options_; }
  [[nodiscard]] const std::map<Id, Record>& records() const { return records_; }
  [[nodiscard]] bool is_geographic() const { return options_.space == Space::geographic; }

  void put(Record record);
  bool erase(Id id) { return records_.erase(id) != 0; }

  [[nodiscard]] Verdict matches(const Question& question, const Entry& entry) const;
  [[nodiscard]] double distance(const Point& point, const Entry& entry) const;

  /// How far an index's distance may be from ours. Zero in the plane.
  [[nodiscard]] double tolerance(double distance) const;

  /// Absent when there are no records.
  [[nodiscard]] std::optional<Box> bounds() const;

 private:
  [[nodiscard]] bool intersect(const Box& a, const Box& b) const;
  [[nodiscard]] bool covers(const Box& outer, const Box& inner) const;
  [[nodiscard]] bool in_polygon(const Parts& parts, const Point& point) const;
  [[nodiscard]] bool in_half_space(const HalfSpace& half, const Box& box) const;

  IndexOptions options_;
  std::map<Id, Record> records_;
};

}  // namespace quadrille::test
