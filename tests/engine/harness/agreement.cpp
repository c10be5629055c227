#include "tests/engine/harness/agreement.hpp"

#include "tests/engine/harness/variants.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <tuple>

namespace quadrille::test {
namespace {

using testing::AssertionFailure;
using testing::AssertionResult;
using testing::AssertionSuccess;

bool same_bits(const Point& a, const Point& b) {
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0;
}

bool is_stored(const Oracle& oracle, const Entry& entry) {
  const auto found = oracle.records().find(entry.id);
  return found != oracle.records().end() && same_bits(found->second.point, entry.point) &&
         same_bits(found->second.upper, entry.upper);
}

bool is_stored(const Oracle& oracle, const Record& record) {
  return is_stored(oracle, static_cast<const Entry&>(record)) &&
         oracle.records().at(record.id).payload == record.payload;
}

bool comes_before(const Neighbor& a, const Neighbor& b) {
  return std::tie(a.distance, a.id) < std::tie(b.distance, b.id);
}

bool cell_holds(const Cell& cell, const Point& point) {
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    // The upper edge of a cell narrower than the gap between doubles rounds onto the lower.
    if (point[axis] == cell.min[axis]) continue;
    if (point[axis] < cell.min[axis] || point[axis] >= cell.max[axis]) return false;
  }
  return true;
}

Verdict qualifies(const Oracle& oracle, const NearestQuestion& question, const Record& record) {
  if (question.filter && !question.filter(record)) return Verdict::no;
  const Verdict in_region =
      question.region ? oracle.matches(*question.region, record) : Verdict::yes;
  if (std::isinf(question.max_distance)) return in_region;
  return std::min(in_region, oracle.matches(Ball{question.point, question.max_distance}, record));
}

AssertionResult neighbors_agree(const Oracle& oracle, const NearestQuestion& question,
                                const std::vector<Neighbor>& found) {
  if (found.size() > question.k) return AssertionFailure() << found.size() << " neighbours";
  std::vector<Id> ids;
  for (std::size_t i = 0; i < found.size(); ++i) {
    const auto record = oracle.records().find(found[i].id);
    if (record == oracle.records().end() || found[i].distance > question.max_distance ||
        qualifies(oracle, question, record->second) == Verdict::no) {
      return AssertionFailure() << found[i] << " does not qualify";
    }
    const double distance = oracle.distance(question.point, record->second);
    if (!(std::abs(found[i].distance - distance) <= oracle.tolerance(distance))) {
      return AssertionFailure() << found[i] << ", but " << record->second << " is at " << distance;
    }
    if (i > 0 && !comes_before(found[i - 1], found[i])) {
      return AssertionFailure() << found[i - 1] << " comes before " << found[i];
    }
    ids.push_back(found[i].id);
  }
  if (question.k == 0) return AssertionSuccess();
  std::ranges::sort(ids);
  for (const auto& [id, record] : oracle.records()) {
    if (std::ranges::binary_search(ids, id)) continue;
    Neighbor left_out{id, oracle.distance(question.point, record)};
    if (found.size() == question.k) {
      const bool ties = record.box() == oracle.records().at(found.back().id).box();
      left_out.distance =
          ties ? found.back().distance : left_out.distance + oracle.tolerance(left_out.distance);
      if (comes_before(found.back(), left_out)) continue;
    }
    if (qualifies(oracle, question, record) == Verdict::yes) {
      return AssertionFailure() << record << " is missing, at distance " << left_out.distance;
    }
  }
  return AssertionSuccess();
}

NearestQuestion sample_nearest(const Oracle& oracle, Sampler& sampler, Random& random) {
  NearestQuestion question{sampler.point(), random.pick<std::size_t>({1, 1, 2, 10, 10, 70, 300})};
  if (random.one_in(4)) {
    question.max_distance = oracle.distance(question.point, {0, sampler.point(), {}});
  }
  if (random.one_in(4)) question.region = sampler.question(oracle);
  if (random.one_in(4)) {
    question.filter = [least = sampler.point()[1]](const Record& record) {
      return record.id % 3 != 0 && (record.point[1] >= least || record.payload.size() % 2 == 1);
    };
  }
  return question;
}

}  // namespace

AssertionResult records_agree(const Index& index, const Oracle& oracle) {
  const IndexInfo info = index.info();
  if (index.size() != oracle.records().size() || info.count != index.size()) {
    return AssertionFailure() << index.size() << " records, not " << oracle.records().size();
  }
  if (info.bounds != oracle.bounds()) {
    return AssertionFailure() << "the bounds are " << info.bounds.value_or(Box{}) << ", not "
                              << oracle.bounds().value_or(Box{});
  }
  AssertionResult result = AssertionSuccess();
  auto next = oracle.records().begin();
  std::optional<Id> greatest;
  index.for_each_record([&](const Record& record) {
    if (next == oracle.records().end() || next->first != record.id || !is_stored(oracle, record)) {
      result = AssertionFailure() << "the scan by id gives " << record;
      return false;
    }
    greatest = next++->first;
    return true;
  });
  if (!result) return result;
  if (next != oracle.records().end()) return AssertionFailure() << "no " << next->second;
  if (index.greatest_id() != greatest) return AssertionFailure() << "the greatest id is wrong";
  return result;
}

AssertionResult region_agrees(const Index& index, const Oracle& oracle, const Question& question) {
  const auto failure = [&] {
    return AssertionFailure() << testing::PrintToString(question) << ": ";
  };
  const Region region = to_region(question);
  std::vector<Id> ids = {1, 2, 3};
  index.search(region, ids);
  std::ranges::sort(ids);

  std::size_t matched = 0;
  for (const auto& [id, record] : oracle.records()) {
    const bool found = std::ranges::binary_search(ids, id);
    if (oracle.matches(question, record) == (found ? Verdict::no : Verdict::yes)) {
      return failure() << record << (found ? " is outside" : " is missing");
    }
    matched += found ? 1 : 0;
  }
  if (matched != ids.size()) return failure() << "an id is repeated or unknown";
  if (index.count(region) != matched) {
    return failure() << "counts " << index.count(region) << ", not " << matched;
  }

  std::vector<Id> streamed;
  const auto collect = [&](const auto& record) {
    if (is_stored(oracle, record)) streamed.push_back(record.id);
    return true;
  };
  index.for_each(region, collect);
  std::ranges::sort(streamed);
  if (streamed != ids) return failure() << "for_each differs from search";
  streamed.clear();
  index.for_each_record(region, collect);
  std::ranges::sort(streamed);
  if (streamed != ids) return failure() << "for_each_record differs from search";
  return AssertionSuccess();
}

AssertionResult nearest_agrees(const Index& index, const Oracle& oracle,
                               const NearestQuestion& question) {
  NearestOptions options{.max_distance = question.max_distance};
  if (question.region) options.region = to_region(*question.region);
  if (question.filter) {
    options.filter = [&](const Hit& hit) {
      return is_stored(oracle, hit) && question.filter(oracle.records().at(hit.id));
    };
  }
  std::vector<Neighbor> found(2);
  if (question.filter || question.region || !std::isinf(question.max_distance)) {
    index.nearest(question.point, question.k, found, options);
  } else {
    index.nearest(question.point, question.k, found);
  }
  AssertionResult result = neighbors_agree(oracle, question, found);

  std::vector<Neighbor> walked;
  for (const Neighbor& next : index.by_distance(question.point, options)) {
    if (walked.size() == question.k) break;
    walked.push_back(next);
  }
  if (result && walked != found) result = AssertionFailure() << "by_distance differs from nearest";
  if (result) return result;
  result << "; asked for the " << question.k << " nearest to " << question.point << " within "
         << question.max_distance << (question.filter ? ", filtered" : "");
  if (question.region) result << ", in " << testing::PrintToString(*question.region);
  return result;
}

AssertionResult location_agrees(const Index& index, const Oracle& oracle, const Point& point) {
  const auto failure = [&] { return AssertionFailure() << "locating " << point << ": "; };
  const Location found = index.locate(point, LocateMethod::descent);
  for (const LocateMethod method : {own_method(oracle.options().kind), LocateMethod::automatic}) {
    const Location other = index.locate(point, method);
    if (other.cell != found.cell || other.hole != found.hole || other.ids != found.ids) {
      return failure() << to_string(method) << " finds " << other.ids.size() << " records in "
                       << other.cell << ", descent " << found.ids.size() << " in " << found.cell;
    }
  }
  if (!cell_holds(found.cell, point)) return failure() << "it is not in " << found.cell;
  if (found.hole && cell_holds(*found.hole, point)) return failure() << "it is in the hole";
  std::vector<Id> ids = found.ids;
  std::ranges::sort(ids);
  if (std::ranges::adjacent_find(ids) != ids.end()) return failure() << "an id repeats";
  if (oracle.options().shape == Shape::box) return AssertionSuccess();

  for (const auto& [id, record] : oracle.records()) {
    const bool is_listed = std::ranges::binary_search(ids, id);
    const bool is_in_cell = cell_holds(found.cell, record.point) &&
                            !(found.hole && cell_holds(*found.hole, record.point));
    // A pivot is on the edge of cells that do not own it.
    const bool is_due = has_pivots(oracle.options().kind) ? record.point == point : is_in_cell;
    if (is_listed ? !is_in_cell : is_due) {
      return failure() << record << (is_listed ? " is outside " : " is missing from ")
                       << found.cell;
    }
  }
  return AssertionSuccess();
}

AssertionResult answers_agree(const Index& index, const Oracle& oracle, Sampler& sampler,
                              Random& random, std::size_t rounds) {
  for (std::size_t round = 0; round < rounds; ++round) {
    AssertionResult result = region_agrees(index, oracle, sampler.question(oracle));
    if (result) result = nearest_agrees(index, oracle, sample_nearest(oracle, sampler, random));
    if (result) result = location_agrees(index, oracle, sampler.point());
    if (!result) return result;

    const Id anywhere = sampler.id();
    const auto next = oracle.records().lower_bound(anywhere);
    for (const Id id : {anywhere, next == oracle.records().end() ? 0 : next->first}) {
      const std::optional<Record> record = index.get(id);
      if (record ? record->id != id || !is_stored(oracle, *record)
                 : oracle.records().contains(id)) {
        return AssertionFailure() << "get is wrong about " << id;
      }
    }
  }
  return records_agree(index, oracle);
}

AssertionResult is_sound(const Database& database) {
  const std::vector<Fault> faults = check(database.read());
  if (faults.empty()) return AssertionSuccess();
  return AssertionFailure() << faults.size() << " faults, the first in index '" << faults[0].index
                            << "', page " << faults[0].page.value_or(0) << ": "
                            << faults[0].message;
}

}  // namespace quadrille::test
