#pragma once

#include "engine/records/block_cutter.hpp"
#include "engine/records/record_reader.hpp"
#include "storage/write_view.hpp"

#include <cstdint>
#include <optional>
#include <vector>

namespace quadrille::detail {

/// An index's records during a write. Changes gather in a table by id, so that each block is
/// rewritten once however many of them it gets.
class RecordWriter {
 public:
  RecordWriter(storage::WriteView& view, const Descriptor& index)
      : view_(view), index_(index), changed_(index.layout.stride()) {}

  /// Valid until the next call.
  std::optional<RecordView> find(Id id);

  void put(RecordView record) { note(record, false); }
  void erase(Row row) { note({row, {}}, true); }

  [[nodiscard]] std::size_t pending_bytes() const {
    return (changed_.bytes() + 8 * changed_.size()) * 3 / 2 + sizeof(Change) * table_.size();
  }

  /// Merges the changes into the blocks.
  void flush();

 private:
  struct Change {
    Id id;
    std::uint32_t place;  ///< In `changed_`, from 1. 0 marks a free entry of the table.
    bool erased;
  };

  Change& entry_for(Id id);
  void note(RecordView record, bool erased);

  /// A stored block, with the changes that fall in it.
  struct Rewrite {
    storage::BlockKey key;
    storage::BlockPin inflated;
    std::span<const Change> changes;
    std::optional<storage::BlockKey> following;
  };

  /// The block in which `id` belongs. The first also takes the ids before it.
  std::optional<storage::BlockKey> block_for(Id id);

  /// Takes the changes that come before the following block off `changes`.
  Rewrite plan(storage::BlockKey block, std::span<const Change>& changes);

  /// Appends the block's records to `sink` as they are to be. Any thread may call this.
  template <class Sink>
  void merge(const Rewrite& rewrite, Sink& sink) const;

  [[nodiscard]] bool may_stay_one_block(const Rewrite& rewrite) const;

  /// Rewrites, on several threads, each block that its changes leave one block. Returns the other
  /// changes.
  std::vector<Change> rewrite_in_place(std::span<const Change> changes);
  void rewrite_and_recut(std::span<const Change> changes);

  storage::WriteView& view_;
  const Descriptor& index_;
  RecordList changed_;
  std::vector<Change> table_;  ///< Open addressing; its size is a power of two.

  /// These two describe the blocks, so a flush ends them.
  std::optional<RecordFinder> stored_;
  std::optional<Id> greatest_stored_;
};

}  // namespace quadrille::detail
