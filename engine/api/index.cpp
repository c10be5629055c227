// An index's queries by id, by region and by cell.

#include "engine/access.hpp"
#include "engine/query/locate.hpp"
#include "engine/query/region_scan.hpp"
#include "engine/transaction/open_index.hpp"
#include "storage/damage.hpp"

#include <quadrille/index.hpp>

#include <algorithm>

namespace quadrille {

using detail::Access;
using detail::Interleaved;
using detail::OpenIndex;
using detail::RegionScan;
using detail::StoredIndex;

namespace {

[[noreturn]] void report_missing_record(const OpenIndex& index, Id id) {
  throw storage::Damage(index.transaction().path(), storage::PageNumber::none,
                        "id " + std::to_string(id) + " is in the tree but in no record block");
}

}  // namespace

std::string Hit::payload() const {
  if (index_ == nullptr) throw Error(ErrorCode::misuse, "this hit comes from no query");
  std::optional<Record> record = index_->get(id);
  if (!record) report_missing_record(*index_, id);
  return std::move(record->payload);
}

IndexInfo Index::info() const {
  const detail::Descriptor& index = Access::state(*this)->tree().descriptor;
  IndexInfo info{index.name, index.options, index.count(), std::nullopt, index.metadata};
  if (index.count() > 0) info.bounds = index.roots[0].summary.box(index.layout.dimensions);
  return info;
}

std::uint64_t Index::size() const { return Access::state(*this)->tree().descriptor.count(); }

std::optional<std::string> Index::metadata(std::string_view key) const {
  return Access::state(*this)->metadata(key);
}

std::optional<Record> Index::get(Id id) const { return Access::state(*this)->get(id); }

std::optional<Id> Index::greatest_id() const {
  return detail::RecordFinder(Access::state(*this)->blocks()).greatest_id();
}

void Index::for_each_record(const std::function<bool(const Record&)>& visit) const {
  const Interleaved query(Access::state(*this));
  const StoredIndex index = query.index().blocks();
  const std::size_t dimensions = index.layout().dimensions;
  detail::BlockScanner blocks(index);
  Record record;
  while (const detail::RecordList* block = blocks.next()) {
    for (std::size_t i = 0; i < block->size(); ++i) {
      detail::set_record(record, (*block)[i], dimensions);
      if (!visit(record)) return;
      query.resume();
    }
  }
}

void Index::search(const Region& region, std::vector<Id>& ids) const {
  const OpenIndex& index = *Access::state(*this);
  const auto test = make_region_test(index.arguments(), region);
  search_region(index.tree(), *test, ids);
}

std::vector<Id> Index::search(const Region& region) const {
  std::vector<Id> ids;
  search(region, ids);
  return ids;
}

std::uint64_t Index::count(const Region& region) const {
  const OpenIndex& index = *Access::state(*this);
  const auto test = make_region_test(index.arguments(), region);
  return count_region(index.tree(), *test);
}

void Index::for_each(const Region& region, const std::function<bool(const Hit&)>& visit) const {
  const Interleaved query(Access::state(*this));
  const auto test = make_region_test(query.index().arguments(), region);
  Hit hit;
  Access::bind(hit, query.index());
  query.for_each_entry(RegionScan(query.index().tree(), *test), hit, visit);
}

void Index::for_each_record(const Region& region,
                            const std::function<bool(const Record&)>& visit) const {
  const Interleaved query(Access::state(*this));
  const auto test = make_region_test(query.index().arguments(), region);
  RegionScan scan(query.index().tree(), *test);
  const StoredIndex index = query.index().blocks();
  detail::RecordFinder records(index);
  Record record;
  std::vector<Id> ids;
  // Runs start short, so that the first record comes soon, and grow to 16 MiB of ids.
  constexpr std::size_t longest_run = std::size_t{1} << 21;
  for (std::size_t run = longest_run >> 6; !scan.done(); run = std::min(8 * run, longest_run)) {
    for (ids.clear(); !scan.done() && ids.size() + RegionScan::most_batch_ids < run;)
      scan.append_ids(ids);
    std::ranges::sort(ids);
    for (const Id id : ids) {
      const auto found = records.find(id);
      if (!found) report_missing_record(query.index(), id);
      detail::set_record(record, *found, index.layout().dimensions);
      if (!visit(record)) return;
      query.resume();
    }
  }
}

Location Index::locate(const Point& point, LocateMethod method) const {
  const OpenIndex& index = *Access::state(*this);
  const detail::Position position = index.arguments().position(point, "the point");
  return detail::locate(index.tree(), position, method);
}

}  // namespace quadrille
