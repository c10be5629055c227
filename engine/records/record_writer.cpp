#include "engine/records/record_writer.hpp"

#include <algorithm>

namespace quadrille::detail {

std::optional<RecordView> RecordWriter::find(Id id) {
  if (!table_.empty()) {
    const Change& change = entry_for(id);
    if (change.place != 0)
      return change.erased ? std::nullopt : std::optional(changed_[change.place - 1]);
  }
  if (!stored_) {
    RecordFinder finder({view_, index_});
    greatest_stored_ = finder.greatest_id();
    stored_.emplace(std::move(finder));  // Last, so that a failure leaves neither known.
  }
  return greatest_stored_ && id <= *greatest_stored_ ? stored_->find(id) : std::nullopt;
}

RecordWriter::Change& RecordWriter::entry_for(Id id) {
  // Runs of four ids share a cache line, and Fibonacci hashing scatters the runs.
  const std::size_t mask = table_.size() - 1;
  std::size_t i = ((id >> 2) * 0x9e3779b97f4a7c15 >> std::countl_zero(mask) ^ (id & 3));
  while (table_[i].place != 0 && table_[i].id != id) i = (i + 1) & mask;
  return table_[i];
}

void RecordWriter::note(RecordView record, bool erased) {
  changed_.append(record);
  if (changed_.size() * 2 > table_.size()) {
    const std::size_t size = std::max<std::size_t>(2 * table_.size(), 16);
    for (const Change& change : std::exchange(table_, std::vector<Change>(size))) {
      if (change.place != 0) entry_for(change.id) = change;
    }
  }
  entry_for(record.id()) = {record.id(), static_cast<std::uint32_t>(changed_.size()), erased};
}

std::optional<storage::BlockKey> RecordWriter::merge(std::optional<storage::BlockKey> block,
                                                     std::span<const Change>& changes,
                                                     BlockCutter& cutter) {
  RecordList old(index_.layout.stride());
  std::optional<storage::BlockKey> following;
  if (block) {
    BlockView(view_, *block, *view_.block(*block), index_.layout.width).decode(old);
    const Id last = old[old.size() - 1].id();
    if (last != UINT64_MAX) following = view_.block_at_or_after({index_.number, last + 1});
  }
  std::size_t i = 0;
  for (; !changes.empty() && (!following || changes.front().id < following->first_id);
       changes = changes.subspan(1)) {
    const Change& change = changes.front();
    for (; i < old.size() && old[i].id() <= change.id; ++i) {
      if (old[i].id() != change.id) cutter.add(old[i]);
    }
    if (!change.erased) cutter.add(changed_[change.place - 1]);
  }
  for (; i < old.size(); ++i) cutter.add(old[i]);
  return following;
}

void RecordWriter::flush() {
  if (table_.empty()) return;
  std::vector<Change> changes = std::exchange(table_, {});
  std::erase_if(changes, [](const Change& change) { return change.place == 0; });
  std::ranges::sort(changes, {}, &Change::id);
  stored_.reset();

  const IndexNumber number = index_.number;
  std::vector<storage::BlockKey> replaced;
  BlockCutter cutter(number, index_.layout.stride(), [&](storage::PackedBlock&& block) {
    std::erase(replaced, block.key);
    view_.put_block(block);
  });
  for (std::span<const Change> rest = changes; !rest.empty(); replaced.clear()) {
    // The first block also takes the changes before it.
    auto block = view_.block_at_or_before({number, rest.front().id});
    if (!block) block = view_.block_at_or_after({number, rest.front().id});
    if (block) replaced.push_back(*block);
    block = merge(block, rest, cutter);

    // Each half of a block would still take a page, so one that overflows shares with the next.
    if (block && !cutter.finish_in_one()) {
      replaced.push_back(*block);
      merge(block, rest, cutter);
    }
    cutter.finish(block ? BlockCutter::Rest::evenly : BlockCutter::Rest::fill_first);
    for (const storage::BlockKey& key : replaced) view_.erase_block(key);
  }
  changed_ = RecordList(index_.layout.stride());
}

}  // namespace quadrille::detail
