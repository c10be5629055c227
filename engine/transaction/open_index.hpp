#pragma once

#include "engine/index/arguments.hpp"
#include "engine/query/region_scan.hpp"
#include "engine/records/record_reader.hpp"
#include "engine/transaction/open_transaction.hpp"

#include <quadrille/results.hpp>

#include <memory>
#include <optional>

namespace quadrille::detail {

/// What the copies of an `Index` or a `Raster` share. Every call first checks that the transaction
/// may be used.
class OpenIndex {
 public:
  OpenIndex(std::shared_ptr<OpenTransaction> transaction, std::string_view name, bool writable)
      : transaction_(std::move(transaction)),
        descriptor_(&transaction_->descriptor(name)),
        number_(descriptor_->number),
        writable_(writable) {
    if (writable) transaction_->writer(name);
  }

  [[nodiscard]] bool writable() const { return writable_; }
  [[nodiscard]] OpenTransaction& transaction() const { return *transaction_; }

  /// Null in a snapshot.
  IndexWriter* checked_writer() const {
    transaction_->check();
    return writable_ ? &live_writer() : nullptr;
  }

  /// Its tree may be unsettled.
  [[nodiscard]] const Descriptor& descriptor() const {
    checked_writer();
    return *descriptor_;
  }
  [[nodiscard]] Arguments arguments() const { return {transaction_->path(), descriptor().layout}; }

  /// The index, with its tree settled or with its blocks up to date.
  [[nodiscard]] StoredIndex tree() const { return settled(&IndexWriter::settle_tree); }
  [[nodiscard]] StoredIndex blocks() const { return settled(&IndexWriter::settle_records); }

  [[nodiscard]] std::optional<Record> get(Id id) const;
  [[nodiscard]] std::optional<std::string> metadata(std::string_view key) const;
  void set_metadata(std::string_view key, std::optional<std::string_view> value) const;

  /// A record that is refused leaves the transaction usable.
  template <class Place>
  void put(Id id, const Place& place, std::string_view payload) const {
    IndexWriter& writer = required_writer();
    const Layout& layout = descriptor_->layout;
    const RowBuffer row = Arguments(transaction_->path(), layout).row(id, place, payload);
    transaction_->guarded([&] { writer.put({{row.data(), layout.stride()}, payload}); });
  }

  /// Runs `change(writer)`. A snapshot refuses.
  template <class Change>
  decltype(auto) write(Change change) const {
    IndexWriter& writer = required_writer();
    return transaction_->guarded([&] { return change(writer); });
  }

 private:
  IndexWriter& required_writer() const;
  [[nodiscard]] IndexWriter& live_writer() const;

  StoredIndex settled(void (IndexWriter::*settle)()) const {
    if (IndexWriter* writer = checked_writer()) transaction_->guarded([&] { (writer->*settle)(); });
    return {transaction_->view(), *descriptor_};
  }

  std::shared_ptr<OpenTransaction> transaction_;
  const Descriptor* descriptor_;
  IndexNumber number_;
  bool writable_;
};

/// `dimensions` tells a box's row from a point's.
inline void set_entry(Entry& entry, Row row, std::size_t dimensions) {
  entry.id = id_of(row);
  if (entry.point.size() != dimensions) entry.point = Point(row.first(dimensions));
  for (std::size_t axis = 0; axis < dimensions; ++axis) entry.point[axis] = row[axis];
  if (row.size() > dimensions + 1) entry.upper = Point(row.subspan(dimensions, dimensions));
}

inline void set_record(Record& record, RecordView view, std::size_t dimensions) {
  set_entry(record, view.row, dimensions);
  record.payload = view.payload;
}

/// For a query that lets the user's code run between its steps. That code may do anything.
class Interleaved {
 public:
  explicit Interleaved(std::shared_ptr<OpenIndex> index)
      : index_(std::move(index)), version_(version()) {}

  [[nodiscard]] OpenIndex& index() const { return *index_; }

  /// Throws unless the index is still as it was.
  void resume() const;

  /// Shows each of the scan's records to `visit` in `entry`, until that returns false.
  template <class Item>
  void for_each_entry(RegionScan&& scan, Item& entry,
                      const std::function<bool(const Item&)>& visit) const {
    const Layout layout = index_->descriptor().layout;
    for (Bucket rows(layout.stride()); !scan.done(); rows.clear()) {
      scan.append_rows(rows);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        set_entry(entry, rows[i], layout.dimensions);
        if (!visit(entry)) return;
        resume();
      }
    }
  }

 private:
  [[nodiscard]] std::uint64_t version() const {
    const IndexWriter* writer = index_->checked_writer();
    return writer == nullptr ? 0 : writer->version();
  }

  std::shared_ptr<OpenIndex> index_;
  std::uint64_t version_;
};

}  // namespace quadrille::detail
