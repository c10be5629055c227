#include "engine/records/record_writer.hpp"

#include "engine/records/block_cutter.hpp"

#include <algorithm>

namespace quadrille::detail {

std::optional<RecordView> RecordWriter::find(Id id) {
  if (!table_.empty()) {
    const Change& change = entry_for(id);
    if (change.place != 0)
      return change.erased ? std::nullopt : std::optional(changed_[change.place - 1]);
  }
  if (!stored_) greatest_stored_ = stored_.emplace(StoredIndex{view_, index_}).greatest_id();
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

void RecordWriter::flush() {
  if (table_.empty()) return;
  std::vector<Change> changes = std::exchange(table_, {});
  std::erase_if(changes, [](const Change& change) { return change.place == 0; });
  std::ranges::sort(changes, {}, &Change::id);
  stored_.reset();

  const IndexNumber number = index_.number;
  std::optional<storage::BlockKey> replaced;
  BlockCutter cutter(number, index_.layout.stride(), [&](storage::PackedBlock&& block) {
    if (block.key == replaced) replaced.reset();
    view_.put_block(block);
  });
  RecordList old(index_.layout.stride());
  for (auto change = changes.begin(); change != changes.end();) {
    // The changes up to the next block go to this one, and the first block takes those before it.
    replaced = view_.block_at_or_before({number, change->id});
    if (!replaced) replaced = view_.block_at_or_after({number, change->id});
    std::optional<storage::BlockKey> following;
    old.clear();
    if (replaced) {
      BlockView(view_, *replaced, *view_.block(*replaced), index_.layout.width).decode(old);
      const Id last = old[old.size() - 1].id();
      if (last != UINT64_MAX) following = view_.block_at_or_after({number, last + 1});
    }

    std::size_t i = 0;
    for (; change != changes.end() && (!following || change->id < following->first_id); ++change) {
      for (; i < old.size() && old[i].id() <= change->id; ++i) {
        if (old[i].id() != change->id) cutter.add(old[i]);
      }
      if (!change->erased) cutter.add(changed_[change->place - 1]);
    }
    for (; i < old.size(); ++i) cutter.add(old[i]);
    cutter.finish(following ? BlockCutter::Rest::halve : BlockCutter::Rest::fill_first);
    if (replaced) view_.erase_block(*replaced);
  }
  changed_ = RecordList(index_.layout.stride());
}

}  // namespace quadrille::detail
