#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/records/block_codec.hpp"

#include <optional>

namespace quadrille::detail {

/// Looks stored records up by id. It keeps the last block at hand, which suits ascending ids.
class RecordFinder {
 public:
  explicit RecordFinder(const StoredIndex& index) : index_(index) {}

  /// Valid until the next call.
  std::optional<RecordView> find(Id id);

  std::optional<Id> greatest_id();

 private:
  bool reach(Id id);

  StoredIndex index_;
  storage::BlockPin pin_;
  std::optional<BlockView> block_;
  RowBuffer row_;
};

/// Reads an index's blocks in order, past the cache.
class BlockScanner {
 public:
  explicit BlockScanner(const StoredIndex& index)
      : index_(index), records_(index.layout().stride()) {}

  /// The next block's records, or null after the last. A damaged block throws, and the call after
  /// that goes on beyond it.
  const RecordList* next();

  /// Instead of `next`: the block as it is stored.
  std::optional<storage::Bytes> next_packed();

  /// The first id of the block that `next` last tried.
  [[nodiscard]] Id first_id() const { return first_id_; }

 private:
  StoredIndex index_;
  std::optional<Id> from_ = 0;
  Id first_id_ = 0;
  std::vector<std::byte> inflated_;
  RecordList records_;
};

}  // namespace quadrille::detail
