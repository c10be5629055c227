#include "tests/engine/harness/sampler.hpp"

#include "tests/support/oracle/sphere.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <string>

namespace quadrille::test {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

double stepped(double value, int steps) {
  for (int i = 0; i < std::abs(steps); ++i) value = std::nextafter(value, steps * unbounded);
  return value;
}

}  // namespace

Sampler::Sampler(const IndexOptions& options, Random& random)
    : options_(options),
      geographic_(options.space == Space::geographic),
      random_(random),
      anchor_(std::vector<double>(options.dimensions)),
      wide_ids_(random.one_in(2)) {
  change_patterns();
}

void Sampler::change_patterns() {
  patterns_.resize(1 + random_.below(3));
  for (Pattern& pattern : patterns_) {
    // The last two make uncompressed trees thousands of levels deep, which is slow.
    const bool is_uncompressed = options_.kind == Kind::pr || options_.kind == Kind::bintree;
    const bool spare = is_uncompressed && !random_.one_in(options_.dimensions * 2);
    const Pattern last = spare ? Pattern::magnitudes : Pattern::extremes;
    pattern = static_cast<Pattern>(random_.integer(0, static_cast<int>(last)));
  }
  scale_ = geographic_ ? 90 : random_.pick({1.0, 1.0, 1.0, 100.0, 1e6, 1e-9, 1e-140, 1e149});
  for (std::size_t axis = 0; axis < options_.dimensions; ++axis) {
    const double anywhere = random_.real(-1, 1);
    anchor_[axis] = random_.pick({0.0, 1.0, -2.0, 2.0, anywhere, anywhere}) * scale_;
  }
  one_orthant_ = random_.one_in(3);
  steps_ = 0;
}

double Sampler::clamped(double value, std::size_t axis) const {
  const double limit = geographic_ ? (axis == 0 ? 180 : 90) : max_coordinate;
  return std::clamp(value, -limit, limit);
}

double Sampler::coordinate(Pattern pattern, std::size_t axis) {
  const double reach = geographic_ && axis == 0 ? 180 : scale_;
  const double anchor = clamped(anchor_[axis], axis);
  switch (pattern) {
    case Pattern::uniform:
      return random_.real(-reach, reach);
    case Pattern::grid:
      return random_.integer(-8, 8) * reach / 8;
    case Pattern::spots:
      return axis == 0 ? anchor + random_.integer(0, 1) * reach / 4 : anchor;
    case Pattern::line:
      return axis == known_.size() / 512 % options_.dimensions ? random_.real(-reach, reach)
                                                               : anchor;
    case Pattern::sorted:
      return anchor / 2 + steps_ * reach / 4096;
    case Pattern::cluster:
      return anchor + std::ldexp(random_.real(-reach, reach), -random_.integer(0, 30));
    case Pattern::magnitudes: {
      // Mostly moderate: each doubling costs the uncompressed trees a level on every axis.
      const int exponent = random_.one_in(50 * options_.dimensions * options_.dimensions)
                               ? random_.integer(-1074, geographic_ ? 6 : 498)
                               : random_.integer(-40, geographic_ ? 6 : 40);
      const double size = random_.one_in(2) ? 1 : random_.real(1, 2);
      return std::ldexp(size, exponent) * random_.sign();
    }
    case Pattern::adjacent:
      return stepped(anchor, random_.integer(-3, 3));
    case Pattern::extremes:
      break;
  }
  const double greatest = clamped(unbounded, axis);
  const double size = random_.pick({0.0, 5e-324, 1.0, greatest, greatest, stepped(greatest, -1)});
  return size * random_.sign();
}

Point Sampler::fresh_point() {
  const Pattern pattern = patterns_[random_.below(patterns_.size())];
  steps_ += 1;
  Point point = anchor_;
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    const double value = clamped(coordinate(pattern, axis), axis);
    point[axis] = one_orthant_ ? std::copysign(value, anchor_[axis]) : value;
  }
  return point;
}

Point Sampler::known_point() {
  return known_.empty() ? fresh_point() : known_[random_.below(known_.size())];
}

Point Sampler::point() {
  if (random_.one_in(2)) return fresh_point();
  Point point = known_point();
  const std::size_t axis = random_.below(point.size());
  if (random_.one_in(4)) point[axis] = clamped(stepped(point[axis], random_.integer(-1, 1)), axis);
  if (random_.one_in(4)) point[axis] = known_point()[axis];
  return point;
}

Box Sampler::box() {
  Box box{point(), point()};
  const bool is_small = random_.one_in(2);
  for (std::size_t axis = 0; axis < options_.dimensions; ++axis) {
    if (is_small) {
      const double side = random_.one_in(3) ? 0 : random_.real(0, scale_ / 4);
      box.max[axis] = clamped(box.min[axis] + side, axis);
    }
    const bool may_cross = geographic_ && axis == 0 && random_.one_in(2);
    if (box.min[axis] > box.max[axis] && !may_cross) std::swap(box.min[axis], box.max[axis]);
  }
  return box;
}

Id Sampler::id() {
  if (!wide_ids_ || !random_.one_in(4)) return random_.below(1 << 14);
  const Id offset = random_.below(64);
  return random_.pick<Id>({(Id{1} << 32) - 32 + offset, ~offset, random_.bits(), random_.bits()});
}

Record Sampler::record(Id id) {
  Record record;
  record.id = id;
  if (options_.shape == Shape::box) {
    const Box extent = box();
    record.point = extent.min;
    record.upper = extent.max;
    known_.push_back(record.upper);
  } else {
    record.point = random_.one_in(5) ? point() : fresh_point();
    if (geographic_ && record.point[0] < -1 && random_.one_in(10)) record.point[0] += 360;
  }
  known_.push_back(geographic_ ? sphere::wrapped(record.point) : record.point);
  if (random_.one_in(2)) {
    record.payload.resize(random_.below(random_.one_in(100) ? 20'000 : 24));
    for (char& byte : record.payload) byte = static_cast<char>(random_.bits());
  }
  return record;
}

std::vector<Record> Sampler::records(std::size_t count) {
  std::set<Id> taken;
  std::vector<Record> records;
  while (records.size() < count) {
    Id candidate = id();
    while (!taken.insert(candidate).second) candidate += random_.below(4 * count);
    records.push_back(record(candidate));
  }
  return records;
}

Box Sampler::query_box() {
  Box query = box();
  for (std::size_t axis = 0; axis < options_.dimensions; ++axis) {
    // In many dimensions, only a box that leaves most axes free finds anything.
    const std::size_t odds = axis < 2 ? 10 : 2;
    if (random_.one_in(odds)) query.min[axis] = -unbounded;
    if (random_.one_in(odds)) query.max[axis] = unbounded;
  }
  return query;
}

Ball Sampler::ball(const Oracle& oracle) {
  const Point center = point();
  const double edge = oracle.distance(center, {0, known_point(), {}});
  const double far = geographic_ ? random_.real(0, 2.5e7) : random_.real(0, scale_);
  return {center, random_.pick({edge, edge, edge, std::max(0.0, stepped(edge, -1)), 0.0, far})};
}

HalfSpace Sampler::half_space() {
  const Point through = point();
  HalfSpace half{through, 0};
  for (std::size_t axis = 0; axis < through.size(); ++axis) {
    half.normal[axis] = random_.pick({0.0, 1.0, -1.0, random_.real(-3, 3)});
    if (axis == 0 && half.normal[axis] == 0) half.normal[axis] = 0.1;
    half.offset += half.normal[axis] * through[axis];
  }
  return half;
}

Polygon::Ring Sampler::ring() {
  Polygon::Ring vertices(3 + random_.below(random_.one_in(4) ? 12 : 3));
  for (Point& vertex : vertices) vertex = point();
  return vertices;
}

Question Sampler::question(const Oracle& oracle) {
  const std::size_t choice = random_.below(10);
  if (choice < 3) return ball(oracle);
  if (choice == 3 && !(geographic_ && options_.shape == Shape::box)) return half_space();
  if (choice == 4) return Within{query_box()};
  if (choice == 5) {
    const Point spot = point();
    return Containing{random_.one_in(2) ? Box{spot, spot} : box()};
  }
  if (choice == 6 && options_.dimensions == 2 && options_.shape == Shape::point) {
    Parts parts(1 + random_.below(2));
    for (Polygon::Part& part : parts) {
      part.outer = ring();
      if (random_.one_in(3)) part.holes.push_back(ring());
    }
    return parts;
  }
  return query_box();
}

}  // namespace quadrille::test
