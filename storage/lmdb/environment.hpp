// The main database of the LMDB file holds our header and two named databases, for pages and for
// blocks. They are apart because LMDB 0.9.24 can fail to split a page of widely mixed sizes.
#pragma once

#include "storage/file.hpp"
#include "storage/header.hpp"
#include "storage/lmdb/writer_queue.hpp"
#include "storage/read_ahead.hpp"

#include <lmdb.h>

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace quadrille::storage::lmdb {

inline MDB_val value_of(Bytes bytes) {
  return {bytes.size(), const_cast<std::byte*>(bytes.data())};  // LMDB only reads it.
}
inline Bytes bytes_in(const MDB_val& value) {
  return {static_cast<const std::byte*>(value.mv_data), value.mv_size};
}

/// An open LMDB file with our databases in it.
class Environment {
 public:
  enum class Access {
    unlocked,  ///< Reads, without a lock file.
    read,
    write,
    create,  ///< Makes a new file, which nobody else knows of yet.
  };

  /// Errors speak of `name`. Only `share` may ask for `read` or `write`.
  Environment(const std::filesystem::path& path, const std::string& name, Access access);

  /// The process's one environment for `file`, writable if the file allows. A second would wipe
  /// the first's entries in the table of readers.
  static std::shared_ptr<Environment> share(const File& file, bool must_write);

  /// Closing any descriptor of such a file would drop this process's locks on it.
  static bool is_open_lock_file(const struct stat& status);

  [[nodiscard]] MDB_env* handle() const { return handle_.get(); }
  [[nodiscard]] MDB_dbi pages() const { return pages_; }
  [[nodiscard]] MDB_dbi blocks() const { return blocks_; }
  [[nodiscard]] std::uint64_t file_bytes() const;

  [[nodiscard]] const ReadAhead& read_ahead() const { return *read_ahead_; }

  /// Has the system start on what is written so far. It promises nothing, and does not wait.
  void start_writeback() const noexcept;

  /// Null unless it is open for writing.
  [[nodiscard]] WriterQueue* writers() { return writers_ ? &*writers_ : nullptr; }

  /// Returns LMDB's status.
  [[nodiscard]] int begin_reading(MDB_txn*& transaction) const;
  [[nodiscard]] int put_header(MDB_txn* transaction, const Header& header) const;
  Header get_header(MDB_txn* transaction, const std::string& name) const;

 private:
  void map(const std::filesystem::path& path, const std::string& name, unsigned flags);
  void open_databases(const std::string& name, bool create);
  [[nodiscard]] Bytes find_map(MDB_txn* transaction) const;

  std::unique_ptr<MDB_env, decltype(&mdb_env_close)> handle_{nullptr, mdb_env_close};
  int descriptor_ = -1;
  MDB_dbi main_ = 0;
  MDB_dbi pages_ = 0;
  MDB_dbi blocks_ = 0;
  std::optional<WriterQueue> writers_;
  std::optional<ReadAhead> read_ahead_;
};

}  // namespace quadrille::storage::lmdb
