// A record block before compression: n records in id order, each of w coordinates.
//
//   | n | column of ids | w columns of coordinates | column of payload ends | payloads |
//    u32
//
// A column is | base: u64 | p: u8 | p planes of n bytes |, where plane j holds byte j of every
// value, and the bytes from p up are zero. Bytes of like significance lie together, so that zstd
// finds the runs among the high ones. Record i has
//
//   id           base + i + value[i]                  no planes when ids are consecutive
//   coordinate   base ^ value[0] ^ ... ^ value[i]     as bits
//   payload end  value[i]                             no planes when there are no payloads
#pragma once

#include "engine/records/record_list.hpp"
#include "storage/block.hpp"
#include "storage/view.hpp"

#include <array>
#include <optional>
#include <vector>

namespace quadrille::detail {

inline constexpr std::size_t max_block_records = 2048;

class BlockEncoder {
 public:
  /// The first `count` records. Valid until the next call.
  storage::Bytes encode(const RecordList& records, std::size_t count);

 private:
  void add_column(std::uint64_t base);

  std::vector<std::uint64_t> values_;
  std::vector<std::byte> bytes_;
};

/// Reads an inflated block in place.
class BlockView {
 public:
  /// Reports damage through `view` unless the columns fit `bytes`.
  BlockView(const storage::View& view, storage::BlockKey key, storage::Bytes bytes,
            std::size_t width);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Id id(std::size_t i) const { return columns_[0].base + i + value(columns_[0], i); }
  [[nodiscard]] std::optional<std::size_t> find(Id id) const;

  void copy_row(std::size_t i, double* row) const;
  [[nodiscard]] std::string_view payload(std::size_t i) const;

  /// Replaces `records` with the block's.
  void decode(RecordList& records) const;

 private:
  struct Column {
    std::uint64_t base;
    std::size_t planes;
    const std::uint8_t* bytes;
  };

  [[nodiscard]] std::uint64_t value(const Column& column, std::size_t i) const {
    std::uint64_t result = 0;
    for (std::size_t plane = 0; plane < column.planes; ++plane) {
      result |= std::uint64_t{column.bytes[plane * size_ + i]} << 8 * plane;
    }
    return result;
  }
  void values(const Column& column, std::uint64_t* out) const;

  const storage::View* view_;
  storage::BlockKey key_;
  std::size_t width_;
  std::size_t size_ = 0;
  std::array<Column, max_dimensions + 2> columns_;
  std::string_view payloads_;
};

}  // namespace quadrille::detail
