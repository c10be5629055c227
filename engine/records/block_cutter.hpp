#pragma once

#include "engine/records/block_codec.hpp"

#include <functional>
#include <optional>

namespace quadrille::detail {

/// Of records in a block, however well they compress: a look-up inflates it all.
inline constexpr std::size_t most_block_bytes = max_block_records * 16;

/// Cuts a stream of records in id order into blocks that compress to just under a page. It goes by
/// how well the last block compressed, and tries again when that misleads.
class BlockCutter {
 public:
  using Sink = std::function<void(storage::PackedBlock&&)>;

  BlockCutter(storage::IndexNumber index, std::size_t stride, Sink sink)
      : index_(index), records_(stride), sink_(std::move(sink)) {}

  void append(RecordView record) {
    records_.append(record);
    cut_surplus();
  }
  void append(RecordList& records, std::size_t begin, std::size_t end) {
    records_.append(records, begin, end);
    cut_surplus();
  }
  void append(Rows rows);

  /// How to divide a rest that is a little too much for one block.
  enum class Rest {
    fill_first,  ///< More will be appended after it.
    evenly,      ///< More may be inserted anywhere.
  };

  /// Emits what is left. The cutter can then take another stream.
  void finish(Rest rest);

  /// Emits what is left if that makes at most one block. Returns whether nothing is left.
  bool finish_in_one();

 private:
  void cut_surplus() {
    while (records_.bytes() >= 3 * block_bytes_) cut(block_bytes_);
  }

  /// Emits one block of about `bytes` before compression, or less if that does not fit.
  void cut(std::size_t bytes);
  bool try_block(std::size_t count);

  storage::IndexNumber index_;
  RecordList records_;
  Sink sink_;
  BlockEncoder encoder_;
  std::size_t block_bytes_ = 6000;  ///< Of records that are expected to fill a block.
};

/// All of `records` in one block, if there are any and they fit.
std::optional<storage::PackedBlock> pack_as_one(storage::IndexNumber index,
                                                const RecordList& records);

}  // namespace quadrille::detail
