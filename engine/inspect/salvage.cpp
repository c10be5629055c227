// A record is stored twice, in a block and in the tree, so it is lost only if both are damaged.

#include "engine/access.hpp"
#include "engine/check/fault_log.hpp"
#include "engine/node/tree_reader.hpp"
#include "engine/transaction/open_index.hpp"

#include <quadrille/inspect.hpp>

#include <map>

namespace quadrille::detail {
namespace {

class Salvage {
 public:
  Salvage(const Index& handle, const std::function<void(const Record&)>& visit)
      : query_(Access::state(handle)), index_(query_.index().tree()), visit_(visit) {}

  SalvageReport run() {
    SalvageReport report;
    report.whole = from_blocks();
    const std::uint64_t count = index_.descriptor.count();
    if (report.whole < count) report.without_payload = from_tree();
    report.lost = count - std::min(count, report.whole + report.without_payload);
    return report;
  }

 private:
  std::uint64_t from_blocks() {
    std::uint64_t found = 0;
    BlockScanner blocks(query_.index().blocks());
    while (true) {
      const RecordList* block = nullptr;
      if (!ignored_.attempt([&] { block = blocks.next(); })) continue;
      if (block == nullptr) return found;
      read_[(*block)[block->size() - 1].id()] = (*block)[0].id();
      for (std::size_t i = 0; i < block->size(); ++i, ++found) emit((*block)[i]);
    }
  }

  std::uint64_t from_tree() {
    std::uint64_t found = 0;
    VisitBudget budget(index_.view);
    const auto reader = [&] { return TreeReader(index_.view, index_.layout(), budget); };
    const auto readable_children = [&](Ref ref) {
      std::vector<Ref> children;
      ignored_.attempt(
          [&] { std::ranges::copy(reader().node(ref).children(), std::back_inserter(children)); });
      return children;
    };
    for_each_leaf(index_.descriptor.root(), readable_children, [&](Ref ref) {
      Bucket rows(index_.layout().stride());
      ignored_.attempt([&] { reader().leaf(ref).append_to(rows); });
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const auto block = read_.lower_bound(id_of(rows[i]));
        if (block != read_.end() && block->second <= id_of(rows[i])) continue;
        ++found;
        emit({rows[i], {}});
      }
    });
    return found;
  }

  void emit(RecordView record) {
    set_record(record_, record, index_.layout().dimensions);
    visit_(record_);
    query_.resume();
  }

  Interleaved query_;
  StoredIndex index_;
  const std::function<void(const Record&)>& visit_;
  FaultLog ignored_;
  std::map<Id, Id> read_;  ///< The last and first ids of the sound blocks.
  Record record_;
};

}  // namespace
}  // namespace quadrille::detail

quadrille::SalvageReport quadrille::salvage(const Index& index,
                                            const std::function<void(const Record&)>& visit) {
  return detail::Salvage(index, visit).run();
}
