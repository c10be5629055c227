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

  /// Feeds `cutter` the block's records, with those of `changes` that come before the next block.
  /// Takes them off `changes`, and returns that next block.
  std::optional<storage::BlockKey> merge(std::optional<storage::BlockKey> block,
                                         std::span<const Change>& changes, BlockCutter& cutter);

  storage::WriteView& view_;
  const Descriptor& index_;
  RecordList changed_;
  std::vector<Change> table_;  ///< Open addressing; its size is a power of two.

  /// These two describe the blocks, so a flush ends them.
  std::optional<RecordFinder> stored_;
  std::optional<Id> greatest_stored_;
};

}  // namespace quadrille::detail
