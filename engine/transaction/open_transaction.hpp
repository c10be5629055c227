#pragma once

#include "engine/transaction/open_database.hpp"
#include "engine/writer/index_writer.hpp"
#include "storage/process.hpp"

#include <atomic>
#include <map>
#include <memory>
#include <string>

namespace quadrille::detail {

/// What a transaction and its indexes' handles share. It outlives the transaction's end, so that
/// they can say that it has ended.
class OpenTransaction {
 public:
  enum class Kind { read, write };

  OpenTransaction(std::shared_ptr<OpenDatabase> database, Kind kind);

  /// Throws unless the caller may use the transaction. The rest take that for granted.
  void check() const {
    if (on_wrong_thread() || ended_ || failed_ || process_ != storage::process_epoch())
        [[unlikely]] {
      refuse_use();
    }
  }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] storage::View& view() const { return *view_; }
  [[nodiscard]] const Catalog& catalog() const { return *catalog_; }
  [[nodiscard]] FileInfo file_info() const;

  /// Throws `not_found`, naming the indexes that exist.
  [[nodiscard]] const Descriptor& descriptor(std::string_view name) const;

  void end() noexcept;

  // For a write transaction.

  [[nodiscard]] storage::WriteView& write_view() const { return *writes_->view; }

  /// Runs a change. One that throws may be half made, so nothing may follow it but a rollback.
  template <class Change>
  decltype(auto) guarded(Change change) {
    try {
      return change();
    } catch (...) {
      failed_ = true;
      throw;
    }
  }

  Descriptor& edit(std::string_view name);
  IndexWriter& writer(std::string_view name);

  /// Null once the index has been dropped.
  [[nodiscard]] IndexWriter* writer(IndexNumber number) const;

  /// The name must be free.
  void add_index(Descriptor index);
  void drop_index(std::string_view name);
  void commit();
  void rollback();

 private:
  struct Writes {
    storage::WriteView* view;
    std::shared_ptr<Catalog> catalog;
    std::map<IndexNumber, std::unique_ptr<IndexWriter>> writers;
  };

  /// Such a caller must be refused before it reads what the owner may be changing.
  [[nodiscard]] bool on_wrong_thread() const {
    return kind_ == Kind::write && thread_ != storage::thread_serial();
  }

  [[noreturn]] void refuse_use() const;
  void check_owner() const;

  std::string path_;
  Kind kind_;
  std::uint64_t process_ = storage::process_epoch();
  std::uint64_t thread_ = storage::thread_serial();
  std::atomic<bool> ended_ = false;
  bool failed_ = false;

  std::shared_ptr<OpenDatabase> database_;
  std::unique_ptr<storage::View> view_;
  std::shared_ptr<const Catalog> catalog_;
  std::unique_ptr<Writes> writes_;
};

}  // namespace quadrille::detail
