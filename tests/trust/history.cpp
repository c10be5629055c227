#include "tests/trust/history.hpp"

#include <cstring>
#include <iterator>

namespace quadrille::test {
namespace {

std::string index_name(Kind kind) { return std::string(to_string(kind)); }

/// Small leaves give even a few hundred records a tree with some depth.
IndexOptions index_options(Kind kind) { return {.kind = kind, .leaf_capacity = 4}; }

}  // namespace

Contents contents_of(const Snapshot& snapshot) {
  Contents contents;
  for (const std::string& name : snapshot.index_names()) {
    auto& records = contents[name];
    snapshot.index(name).for_each_record([&](const Record& record) {
      records.emplace_hint(records.end(), record.id, record);
      return true;
    });
  }
  return contents;
}

testing::AssertionResult is_sound(const Snapshot& snapshot) {
  const std::vector<Fault> faults = check(snapshot);
  if (faults.empty()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << faults.size() << " faults; the first, in index '"
                                     << faults[0].index << "': " << faults[0].message;
}

testing::AssertionResult holds(const Snapshot& snapshot, const Contents& contents) {
  if (contents_of(snapshot) != contents) return testing::AssertionFailure() << "other records";
  return is_sound(snapshot);
}

void Step::apply(Database& database) const {
  const std::string name = index_name(kind);
  if (action == Action::edit || action == Action::drop) {
    WriteTransaction transaction = database.write();
    WritableIndex index = transaction.has_index(name)
                              ? transaction.index(name)
                              : transaction.create_index(name, index_options(kind));
    for (const Id id : erased) index.erase(id);
    for (const Record& record : put) index.put(record.id, record.point, record.payload);
    if (action == Action::drop) transaction.drop_index(name);
    transaction.commit();
    return;
  }
  LoadOptions load{.if_exists = action == Action::append ? IfExists::append : IfExists::replace};
  if (action == Action::staged_replace) load.memory_bytes = std::size_t{1} << 20;
  BulkLoader loader(database, name, index_options(kind), load);
  for (const Record& record : put) loader.add(record.id, record.point, record.payload);
  loader.finish();
}

void Step::apply(Contents& contents) const {
  if (action != Action::edit && action != Action::append) contents.erase(index_name(kind));
  if (action == Action::drop) return;
  auto& records = contents[index_name(kind)];
  for (const Id id : erased) records.erase(id);
  for (const Record& record : put) records[record.id] = record;
}

Step History::next() {
  using enum Step::Action;
  constexpr Step::Action mix[] = {edit,   edit,    edit,    edit,          edit, edit,
                                  edit,   edit,    edit,    edit,          drop, append,
                                  append, replace, replace, staged_replace};
  const Step::Action action = mix[below(std::size(mix))];
  return next(action, every_kind[below(std::size(every_kind))]);
}

Step History::next(Step::Action action, Kind kind) {
  constexpr Id edited_ids = 500;
  Step step{action, kind, {}, {}};
  if (action == Step::Action::edit) {
    for (auto left = below(40); left > 0; --left) step.erased.push_back(below(edited_ids));
    for (auto left = 1 + below(80); left > 0; --left) {
      const Id id = below(edited_ids);
      step.put.push_back(record(id, below(60)));
    }
  } else if (action == Step::Action::staged_replace) {
    for (Id id = 0; id < 300; ++id) step.put.push_back(record(id, id % 12 == 0 ? 100'000 : 0));
  } else if (action != Step::Action::drop) {
    const auto& records = contents_[index_name(kind)];
    const Id first =
        action == Step::Action::append && !records.empty() ? records.rbegin()->first : 0;
    for (Id id = first + 1 + below(400); id > first; --id)
      step.put.push_back(record(id, below(60)));
  }
  step.apply(contents_);
  return step;
}

Record History::record(Id id, std::size_t payload_bytes) {
  Record record;
  record.id = id;
  // One in eight shares a spot, so that there are piles.
  record.point = below(8) == 0 ? Point{7.5, -2.25}
                               : Point{static_cast<double>(below(80'000)) / 64 - 250,
                                       static_cast<double>(below(80'000)) / 64 - 250};
  record.payload.resize(payload_bytes);
  for (std::size_t done = 0; done < payload_bytes; done += sizeof(std::uint64_t)) {
    const std::uint64_t noise = random_();
    std::memcpy(&record.payload[done], &noise, std::min(sizeof noise, payload_bytes - done));
  }
  return record;
}

}  // namespace quadrille::test
