// Records and questions that hurt.
#pragma once

#include "tests/engine/harness/random.hpp"
#include "tests/support/oracle/oracle.hpp"

#include <quadrille/quadrille.hpp>

#include <cstddef>
#include <vector>

namespace quadrille::test {

/// Draws from a few patterns at a time, and often comes back to coordinates that it has used, so
/// that records coincide, tie on an axis, and lie exactly on the edges of questions.
class Sampler {
 public:
  Sampler(const IndexOptions& options, Random& random);

  /// Goes on with other patterns, elsewhere.
  void change_patterns();

  Point point();
  Record record(Id id);

  /// With distinct ids, in no order.
  std::vector<Record> records(std::size_t count);

  /// Small, near 2^32, or anywhere up to the greatest.
  Id id();

  Box box();
  Question question(const Oracle& oracle);

 private:
  enum class Pattern {
    uniform,
    grid,
    spots,
    line,
    sorted,
    cluster,
    magnitudes,
    adjacent,
    extremes
  };

  double coordinate(Pattern pattern, std::size_t axis);
  [[nodiscard]] double clamped(double value, std::size_t axis) const;
  Point fresh_point();
  Point known_point();
  Box query_box();
  Ball ball(const Oracle& oracle);
  HalfSpace half_space();
  Polygon::Ring ring();

  IndexOptions options_;
  bool geographic_;
  Random& random_;
  std::vector<Pattern> patterns_;
  Point anchor_;
  double scale_ = 1;
  double steps_ = 0;
  bool one_orthant_ = false;
  bool wide_ids_;
  std::vector<Point> known_;
};

}  // namespace quadrille::test
