#include "engine/records/block_cutter.hpp"

#include <algorithm>
#include <utility>

namespace quadrille::detail {
namespace {

/// The margin spares most second tries, and lets a block take a few changes before it must split.
constexpr std::size_t packed_target = storage::page_size * 95 / 100;

storage::PackedBlock pack(storage::IndexNumber index, BlockEncoder& encoder,
                          const RecordList& records, std::size_t count) {
  const bool has_payloads = records.bytes(count) > count * records[0].row.size_bytes();
  return storage::pack_block({index, records[0].id()}, encoder.encode(records, count),
                             has_payloads ? storage::Effort::normal : storage::Effort::fast);
}

/// One record makes a block whatever its size.
bool fits(const storage::PackedBlock& block, std::size_t count) {
  return block.bytes.size() <= storage::page_size || count == 1;
}

}  // namespace

std::optional<storage::PackedBlock> pack_as_one(storage::IndexNumber index,
                                                const RecordList& records) {
  if (records.empty() || records.size() > max_block_records ||
      records.bytes() > most_block_bytes * 3 / 2)
    return std::nullopt;
  BlockEncoder encoder;
  storage::PackedBlock block = pack(index, encoder, records, records.size());
  if (!fits(block, records.size())) return std::nullopt;
  return block;
}

void BlockCutter::append(Rows rows) {
  for (std::size_t start = 0; start < rows.size();) {
    // Just enough for a block, so that cutting it leaves nothing to move up.
    const std::size_t block_rows = block_bytes_ / (8 * rows.stride());
    const std::size_t lacking = block_rows - std::min(block_rows, records_.size());
    const bool near_end = rows.size() - start < 3 * block_rows;
    const std::size_t end = near_end ? rows.size() : start + lacking;
    records_.append(rows.slice(std::exchange(start, end), end));
    if (!near_end) cut(block_bytes_);
  }
  cut_surplus();
}

void BlockCutter::finish(Rest rest) {
  while (!finish_in_one()) {
    const std::size_t blocks = std::max<std::size_t>(records_.bytes() / block_bytes_ + 1, 2);
    cut(rest == Rest::evenly ? records_.bytes() / blocks : block_bytes_);
  }
}

bool BlockCutter::finish_in_one() {
  return records_.empty() ||
         (records_.bytes() <= block_bytes_ * 3 / 2 && try_block(records_.size()));
}

void BlockCutter::cut(std::size_t bytes) {
  for (std::size_t most = records_.size();; bytes = block_bytes_) {
    std::size_t count = 1;
    for (std::size_t high = most; count < high;) {
      const std::size_t middle = (count + high + 1) / 2;
      if (records_.bytes(middle) <= bytes) {
        count = middle;
      } else {
        high = middle - 1;
      }
    }
    if (try_block(count)) return;
    most = count - 1;
  }
}

bool BlockCutter::try_block(std::size_t count) {
  if (count > max_block_records) return false;
  storage::PackedBlock block = pack(index_, encoder_, records_, count);
  const std::size_t size = block.bytes.size();
  if (size > packed_target / 4 || records_.bytes(count) > block_bytes_ / 2) {
    block_bytes_ = std::clamp(records_.bytes(count) * packed_target / size, packed_target / 2,
                              most_block_bytes);
  }

  if (!fits(block, count)) return false;
  sink_(std::move(block));
  records_.drop_front(count);
  return true;
}

}  // namespace quadrille::detail
