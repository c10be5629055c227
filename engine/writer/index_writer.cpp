#include "engine/writer/index_writer.hpp"

#include "engine/tree/kinds.hpp"

#include <cstring>

namespace quadrille::detail {

IndexWriter::IndexWriter(storage::WriteView& view, Descriptor& index)
    : view_(view), tree_(traits_of(index.options.kind).make(view, index)), records_(view, index) {}

void IndexWriter::put(RecordView record) {
  const std::optional<RecordView> old = records_.find(record.id());
  if (!old || std::memcmp(old->row.data(), record.row.data(), record.row.size_bytes()) != 0) {
    tree_changed_ = true;
    if (old) tree_->erase(old->row);
    tree_->insert(record.row);
  }
  records_.put(record);
  after_change();
}

bool IndexWriter::erase(Id id) {
  const std::optional<RecordView> old = records_.find(id);
  if (!old) return false;
  RowBuffer copy;  // Noting the erasure may move what `old` points at.
  const Row row(copy.begin(), std::ranges::copy(old->row, copy.begin()).out);
  tree_changed_ = true;
  tree_->erase(row);
  records_.erase(row);
  after_change();
  return true;
}

void IndexWriter::settle_tree() {
  if (!std::exchange(tree_changed_, false)) return;
  tree_->editor().settle();
  trim();
}

void IndexWriter::refresh_locator() {
  settle_tree();
  tree_->build_locator({.scratch_directory = std::filesystem::path(view_.path()).parent_path(),
                        .memory_bytes = std::max(view_.budget(), std::size_t{16} << 20),
                        .relieve = [this] { trim(); }});
}

void IndexWriter::prepare_commit() {
  settle_tree();
  settle_records();
  if (tree_->locator_is_due()) refresh_locator();
}

void IndexWriter::after_change() {
  ++version_;
  const std::size_t share = view_.budget() / 2;
  if (tree_->editor().draft_bytes() > share) settle_tree();
  if (records_.pending_bytes() > share) settle_records();
  trim();
}

}  // namespace quadrille::detail
