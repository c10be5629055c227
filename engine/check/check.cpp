// The checker: each index's tree, locator and records, and then the file's pages.

#include "engine/access.hpp"
#include "engine/check/locator_check.hpp"
#include "engine/check/raster_check.hpp"
#include "engine/check/tree_check.hpp"
#include "engine/index/arguments.hpp"
#include "engine/transaction/index_pages.hpp"
#include "engine/transaction/open_transaction.hpp"
#include "engine/tree/layers.hpp"

#include <quadrille/inspect.hpp>

#include <cstring>

namespace quadrille::detail {
namespace {

/// Tells, in constant memory, whether two sets of rows are the same.
struct Digest {
  std::uint64_t rows = 0;
  std::uint64_t sum = 0;

  void add(Row row) {
    ++rows;
    sum += storage::checksum(std::as_bytes(row), 0);
  }
  friend bool operator==(const Digest&, const Digest&) = default;
};

class IndexCheck {
 public:
  IndexCheck(const StoredIndex& index, FaultLog& log, PageLedger& ledger)
      : index_(index), layers_(index.descriptor.roots.size()), log_(log), ledger_(ledger) {}

  void run() {
    const IndexNumber number = index_.descriptor.number;
    std::vector<Digest> in_tree(layers_);
    bool tree_is_whole = true;
    for (std::size_t layer = 0; layer < layers_; ++layer) {
      tree_is_whole &= check_layer(index_, layer, log_, ledger_,
                                   [&](PageNumber /*page*/, Row row) { in_tree[layer].add(row); });
    }
    const bool locator_is_whole = log_.attempt([&] {
      for_each_locator_page(
          index_, [&](PageNumber page, PageType type) { ledger_.claim(page, type, number); });
      if (tree_is_whole) check_locator(index_, log_);
    });
    if (!tree_is_whole || !locator_is_whole) ledger_.excuse(number);
    if (index_.layout().is_raster()) return check_raster(index_, log_);

    std::vector<Digest> in_blocks(layers_);
    if (!check_blocks(in_blocks) || !tree_is_whole) return;
    for (std::size_t layer = 0; layer < layers_; ++layer) {
      if (in_tree[layer] != in_blocks[layer]) explain(layer, in_tree[layer], in_blocks[layer]);
    }
  }

 private:
  [[nodiscard]] std::size_t layers_of(Id id) const {
    return layers_ == 1 ? 1 : std::min(layers_, height_of(index_.descriptor, id));
  }

  /// Returns whether it could read them all.
  bool check_blocks(std::vector<Digest>& digests) {
    const Arguments arguments(index_.view.path(), index_.layout());
    BlockScanner blocks(index_);
    std::optional<Id> last;
    bool whole = true;
    for (bool more = true; more;) {
      whole &= log_.attempt([&] {
        const RecordList* block = blocks.next();
        more = block != nullptr;
        const storage::BlockKey key{index_.descriptor.number, blocks.first_id()};
        for (std::size_t i = 0; more && i < block->size(); ++i) {
          const RecordView record = (*block)[i];
          if (std::exchange(last, record.id()) >= record.id())
            index_.view.damaged(key, "it overlaps the one before");
          if (!arguments.is_stored_row(record.row))
            index_.view.damaged(key, "a coordinate is impossible");
          for (std::size_t layer = layers_of(record.id()); layer-- > 0;)
            digests[layer].add(record.row);
        }
      });
    }
    return whole;
  }

  /// Looks every record of a layer up, which is too slow to do unless something is wrong.
  void explain(std::size_t layer, const Digest& in_tree, const Digest& in_blocks) {
    const std::string subject = layer == 0 ? "the tree" : "layer " + std::to_string(layer + 1);
    log_.add(PageNumber::none, subject + " and the record blocks disagree: it has " +
                                   std::to_string(in_tree.rows) + " records, and they have " +
                                   std::to_string(in_blocks.rows) + " for it");
    FaultLog known;
    PageLedger claimed(index_.view, known);
    RecordFinder records(index_);
    check_layer(index_, layer, known, claimed, [&](PageNumber page, Row row) {
      const std::optional<RecordView> record = records.find(id_of(row));
      const char* fault = !record ? " is in no record block"
                          : std::memcmp(record->row.data(), row.data(), row.size_bytes()) != 0
                              ? " is elsewhere by its record block"
                          : layers_of(id_of(row)) <= layer ? " does not belong in this layer"
                                                           : nullptr;
      if (fault != nullptr) log_.add(page, "record " + std::to_string(id_of(row)) + fault);
    });
  }

  StoredIndex index_;
  std::size_t layers_;
  FaultLog& log_;
  PageLedger& ledger_;
};

}  // namespace
}  // namespace quadrille::detail

std::vector<quadrille::Fault> quadrille::check(const Snapshot& snapshot) {
  const detail::OpenTransaction& transaction = *detail::Access::state(snapshot);
  transaction.check();
  detail::FaultLog log;
  detail::PageLedger ledger(transaction.view(), log);
  for (const auto& [name, index] : transaction.catalog()) {
    log.set_index(name);
    detail::IndexCheck({transaction.view(), index}, log, ledger).run();
  }
  ledger.close(transaction.catalog());
  return log.take();
}
