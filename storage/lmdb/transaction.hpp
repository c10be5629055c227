#pragma once

#include "storage/lmdb/environment.hpp"
#include "storage/store.hpp"

#include <cstdint>
#include <optional>
#include <string>

namespace quadrille::storage::lmdb {

/// An environment as one store uses it.
class Connection {
 public:
  Connection(std::shared_ptr<Environment> environment, std::string name);

  [[nodiscard]] Environment& environment() const { return *environment_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Whether this is a forked child, which must not call LMDB on its parent's behalf.
  [[nodiscard]] bool inherited() const;
  void refuse_if_inherited() const;

  /// Throws unless LMDB's `status` is success.
  void require(int status, std::string_view action) const;

 private:
  std::shared_ptr<Environment> environment_;
  std::string name_;
  std::uint64_t epoch_;
};

/// Pages and blocks as LMDB keys and values, for one thread at a time. It does not own `handle`.
class Transaction {
 public:
  Transaction(const Connection& connection, MDB_txn* handle);

  [[nodiscard]] Header header() const;
  [[nodiscard]] std::optional<Bytes> page(PageNumber number) const;
  [[nodiscard]] std::optional<StoredBlock> block_at_or_before(BlockKey key) const;
  [[nodiscard]] std::optional<StoredBlock> block_at_or_after(BlockKey key) const;

  void put_page(PageNumber number, const Page& page) const;
  void put_block(BlockKey key, Bytes bytes) const;
  void erase_pages(PageNumber first, PageNumber last) const;
  void erase_blocks(BlockKey first, BlockKey last) const;

 private:
  class Cursor;

  void put(MDB_dbi database, Bytes key, Bytes value) const;
  void erase(MDB_dbi database, Bytes first, Bytes last) const;

  const Connection& connection_;
  const Environment& environment_;
  MDB_txn* handle_;
};

}  // namespace quadrille::storage::lmdb
