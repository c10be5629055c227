#pragma once

#include "engine/records/record_writer.hpp"
#include "engine/tree/tree.hpp"

#include <cstdint>
#include <memory>

namespace quadrille::detail {

/// Keeps one index's tree and records in step during a write, and within the buffer budget.
class IndexWriter {
 public:
  IndexWriter(storage::WriteView& view, Descriptor& index);

  std::optional<RecordView> find(Id id) { return records_.find(id); }
  void put(RecordView record);
  bool erase(Id id);

  /// Runs `change(editor)` on an index that is all tree, as a raster is.
  template <class Change>
  void edit_tree(Change change) {
    tree_changed_ = true;
    change(tree_->editor());
    after_change();
  }

  /// These make the tree, or the blocks, fit to be read.
  void settle_tree();
  void settle_records() { records_.flush(); }

  void refresh_locator();
  void prepare_commit();

  /// Counts the changes, so that a query in progress can tell that there was one.
  [[nodiscard]] std::uint64_t version() const { return version_; }
  std::uint64_t take_rebuilt_count() { return tree_->take_rebuilt_count(); }

 private:
  void after_change();
  void trim() { view_.trim(view_.budget() / 2); }

  storage::WriteView& view_;
  std::unique_ptr<Tree> tree_;
  RecordWriter records_;
  std::uint64_t version_ = 0;
  bool tree_changed_ = false;
};

}  // namespace quadrille::detail
