#include "engine/records/record_reader.hpp"

namespace quadrille::detail {

std::optional<RecordView> RecordFinder::find(Id id) {
  if (!reach(id)) return std::nullopt;
  const std::optional<std::size_t> i = block_->find(id);
  if (!i) return std::nullopt;
  block_->copy_row(*i, row_.data());
  return RecordView{{row_.data(), index_.layout().stride()}, block_->payload(*i)};
}

std::optional<Id> RecordFinder::greatest_id() {
  if (!reach(UINT64_MAX)) return std::nullopt;
  return block_->id(block_->size() - 1);
}

bool RecordFinder::reach(Id id) {
  if (block_ && id >= block_->id(0) && id <= block_->id(block_->size() - 1)) return true;
  const auto key = index_.view.block_at_or_before({index_.descriptor.number, id});
  if (!key) return false;
  block_.reset();
  pin_ = index_.view.block(*key);
  block_.emplace(index_.view, *key, *pin_, index_.layout().width);
  return true;
}

std::optional<storage::Bytes> BlockScanner::next_packed() {
  const std::optional<Id> from = std::exchange(from_, std::nullopt);
  if (!from) return std::nullopt;
  const auto key = index_.view.block_at_or_after({index_.descriptor.number, *from});
  if (!key) return std::nullopt;
  if (key->first_id < *from) index_.view.damaged(*key, "it is out of order");
  first_id_ = key->first_id;
  if (first_id_ != UINT64_MAX) from_ = first_id_ + 1;
  return index_.view.packed_block(*key);
}

const RecordList* BlockScanner::next() {
  const std::optional<storage::Bytes> packed = next_packed();
  if (!packed) return nullptr;
  const storage::BlockKey key{index_.descriptor.number, first_id_};
  if (!storage::unpack_block(key, *packed, inflated_))
    index_.view.damaged(key, "its checksum is wrong");
  BlockView(index_.view, key, inflated_, index_.layout().width).decode(records_);
  return &records_;
}

}  // namespace quadrille::detail
