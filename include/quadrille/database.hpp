// A database file and its transactions.
#pragma once

#include <quadrille/export.hpp>
#include <quadrille/index.hpp>
#include <quadrille/options.hpp>
#include <quadrille/raster.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille {

namespace detail {
class OpenDatabase;
class OpenTransaction;
}  // namespace detail

struct FileInfo {
  std::uint32_t format_version = 0;
  std::uint64_t file_bytes = 0;
  std::uint64_t generation = 0;  ///< Grows with every commit.
  bool sealed = false;
  bool zstd = false;  ///< Whether tree pages are compressed.
};

/// Totals since `Database::open`, over all of that handle's transactions.
struct Counters {
  std::uint64_t hits = 0;       ///< Page reads served by the page table or a frame.
  std::uint64_t misses = 0;     ///< Page reads that went to the store and verified a checksum.
  std::uint64_t evictions = 0;  ///< Frames given up to stay within the budget.
  std::uint64_t writes = 0;     ///< Pages written to the store.
  std::uint64_t blocks_inflated = 0;  ///< Record blocks decompressed.
  std::uint64_t records_rebuilt = 0;  ///< Records that updates sorted into new subtrees.
};

/// What both kinds of transaction can do. It ends at the latest when it is destroyed.
class QUADRILLE_API Transaction {
 public:
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  /// Ascending. Rasters are among them.
  [[nodiscard]] std::vector<std::string> index_names() const;
  [[nodiscard]] bool has_index(std::string_view name) const;

  /// Tells a raster from the others. Throws `ErrorCode::not_found`, naming the indexes that exist.
  [[nodiscard]] Shape index_shape(std::string_view name) const;

  [[nodiscard]] FileInfo file_info() const;

 protected:
  Transaction() = default;
  Transaction(Transaction&&) noexcept = default;
  Transaction& operator=(Transaction&& other) noexcept;
  ~Transaction();

 private:
  friend struct detail::Access;

  std::shared_ptr<detail::OpenTransaction> open_;
};

/// The database as one commit left it, whatever is written later. Any number of threads may share
/// a snapshot, provided that none ends it while another is inside a call.
///
/// Space that later commits free cannot be reused while it lives, so do not keep one for ever.
class QUADRILLE_API Snapshot : public Transaction {
 public:
  /// Empty until one is assigned to it.
  Snapshot() = default;

  /// These throw `ErrorCode::not_found`, naming the indexes that exist, and
  /// `ErrorCode::invalid_argument` for an index that the other one opens.
  [[nodiscard]] Index index(std::string_view name) const;
  [[nodiscard]] Raster raster(std::string_view name) const;

  /// Ends the snapshot early. Harmless if it has ended.
  void close() noexcept;
};

/// A set of changes that become durable together or not at all. It rolls back unless committed.
/// Only the thread that began it may use it.
class QUADRILLE_API WriteTransaction : public Transaction {
 public:
  /// Empty until one is assigned to it.
  WriteTransaction() = default;

  /// A name is 1 to `max_name_bytes` bytes. Throws `ErrorCode::already_exists` if it is taken.
  WritableIndex create_index(std::string_view name, const IndexOptions& options = {});
  [[nodiscard]] WritableIndex index(std::string_view name);

  /// As `create_index`. Every cell starts with `value`.
  WritableRaster create_raster(std::string_view name, const RasterOptions& options,
                               std::uint32_t value = 0);
  [[nodiscard]] WritableRaster raster(std::string_view name);

  /// Frees an index or raster, and ends its handles. Throws `ErrorCode::not_found` if there is
  /// none.
  void drop_index(std::string_view name);

  /// When this returns, the changes survive a crash or a power cut. When it throws, the old state
  /// stands and the database remains usable. Either way the transaction has ended.
  void commit();

  /// Discards the changes. Harmless if the transaction has ended.
  void rollback();
};

/// An open database file, writable or sealed. Copies share it, and any thread may use them. The
/// file stays open until the last copy and the last transaction have gone. A forked child must
/// open the file again: what it inherits throws `ErrorCode::misuse`.
///
/// A writable file has a lock file beside it, named with "-lock" appended, and must not be on a
/// network file system. Only sealed files are safe to open when they come from strangers.
class QUADRILLE_API Database {
 public:
  static Database open(const std::filesystem::path& path, const OpenOptions& options = {});

  /// Never waits for a writer.
  [[nodiscard]] Snapshot read() const;

  /// Waits for any other writer, in any process. A second one on the same thread is an error.
  [[nodiscard]] WriteTransaction write();

  /// Writes a packed, writable copy of the current snapshot, with fresh trees and locators. Others
  /// may read and write meanwhile. `target` must not exist, and appears whole or not at all.
  void compact(const std::filesystem::path& target) const;

  /// As `compact`, but the copy is sealed: immutable, and read without a lock file.
  void seal(const std::filesystem::path& target, const SealOptions& options = {}) const;

  [[nodiscard]] Counters counters() const;

 private:
  friend struct detail::Access;
  Database() = default;

  std::shared_ptr<detail::OpenDatabase> open_;
};

}  // namespace quadrille
