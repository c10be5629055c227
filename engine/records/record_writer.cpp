#include "engine/records/record_writer.hpp"

#include "engine/parallel.hpp"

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

std::optional<storage::BlockKey> RecordWriter::block_for(Id id) {
  const auto block = view_.block_at_or_before({index_.number, id});
  return block ? block : view_.block_at_or_after({index_.number, id});
}

RecordWriter::Rewrite RecordWriter::plan(storage::BlockKey block,
                                         std::span<const Change>& changes) {
  std::optional<storage::BlockKey> following;
  if (block.first_id != UINT64_MAX) {
    following = view_.block_at_or_after({index_.number, block.first_id + 1});
  }
  const auto end = std::ranges::partition_point(
      changes, [&](const Change& change) { return !following || change.id < following->first_id; });
  Rewrite rewrite{block, view_.block(block), {changes.begin(), end}, following};
  changes = {end, changes.end()};
  return rewrite;
}

template <class Sink>
void RecordWriter::merge(const Rewrite& rewrite, Sink& sink) const {
  RecordList old(index_.layout.stride());
  if (rewrite.inflated)
    BlockView(view_, rewrite.key, *rewrite.inflated, index_.layout.width).decode(old);
  std::size_t next = 0;
  for (const Change& change : rewrite.changes) {
    const std::size_t place =
        old.rows().partition_point([&](Row row) { return id_of(row) < change.id; });
    if (next < place) sink.append(old, next, place);
    next = place < old.size() && old[place].id() == change.id ? place + 1 : place;
    if (!change.erased) sink.append(changed_[change.place - 1]);
  }
  if (next < old.size()) sink.append(old, next, old.size());
}

bool RecordWriter::may_stay_one_block(const Rewrite& rewrite) const {
  std::size_t bytes = 0;
  for (const Change& change : rewrite.changes) {
    bytes += changed_.bytes(change.place) - changed_.bytes(change.place - 1);
  }
  return bytes <= most_block_bytes;
}

std::vector<RecordWriter::Change> RecordWriter::rewrite_in_place(std::span<const Change> changes) {
  constexpr std::size_t most_group_bytes = std::size_t{4} << 20;
  constexpr std::size_t blocks_worth_a_thread = 32;
  std::vector<Change> left;
  while (!changes.empty()) {
    std::vector<Rewrite> group;
    for (std::size_t bytes = 0; !changes.empty() && bytes < most_group_bytes;) {
      const auto block = block_for(changes.front().id);
      if (!block) return {changes.begin(), changes.end()};
      bytes += group.emplace_back(plan(*block, changes)).inflated->size();
    }
    std::vector<std::optional<storage::PackedBlock>> packed(group.size());
    const auto threads =
        std::min<std::size_t>(thread_count(0), group.size() / blocks_worth_a_thread);
    parallel_for(group.size(), static_cast<unsigned>(threads), [&](std::size_t i) {
      if (!may_stay_one_block(group[i])) return;
      RecordList records(index_.layout.stride());
      merge(group[i], records);
      packed[i] = pack_as_one(index_.number, records);
    });
    for (std::size_t i = 0; i < group.size(); ++i) {
      if (!packed[i]) {
        left.insert(left.end(), group[i].changes.begin(), group[i].changes.end());
        continue;
      }
      if (packed[i]->key != group[i].key) view_.erase_block(group[i].key);
      view_.put_block(*packed[i]);
    }
  }
  return left;
}

void RecordWriter::rewrite_and_recut(std::span<const Change> changes) {
  std::vector<storage::BlockKey> replaced;
  BlockCutter cutter(index_.number, index_.layout.stride(), [&](storage::PackedBlock&& block) {
    std::erase(replaced, block.key);
    view_.put_block(block);
  });
  const auto take = [&](storage::BlockKey block) {
    replaced.push_back(block);
    const Rewrite rewrite = plan(block, changes);
    merge(rewrite, cutter);
    return rewrite.following;
  };
  for (; !changes.empty(); replaced.clear()) {
    auto block = block_for(changes.front().id);
    if (block) {
      block = take(*block);
    } else {
      merge({{}, nullptr, std::exchange(changes, {}), {}}, cutter);
    }
    // Each half of a block would still take a page, so one that overflows shares with the next.
    if (block && !cutter.finish_in_one()) take(*block);
    cutter.finish(block ? BlockCutter::Rest::evenly : BlockCutter::Rest::fill_first);
    for (const storage::BlockKey& key : replaced) view_.erase_block(key);
  }
}

void RecordWriter::flush() {
  if (table_.empty()) return;
  std::vector<Change> changes = std::exchange(table_, {});
  std::erase_if(changes, [](const Change& change) { return change.place == 0; });
  std::ranges::sort(changes, {}, &Change::id);
  stored_.reset();
  rewrite_and_recut(rewrite_in_place(changes));
  changed_ = RecordList(index_.layout.stride());
}

}  // namespace quadrille::detail
