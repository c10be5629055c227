#include "storage/lmdb/transaction.hpp"

#include "storage/bytes.hpp"
#include "storage/damage.hpp"
#include "storage/lmdb/status.hpp"
#include "storage/process.hpp"

#include <endian.h>

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace quadrille::storage::lmdb {
namespace {

// Keys are big-endian, so that their bytes sort as their numbers do.

using PageKeyBytes = std::array<std::byte, 4>;
using BlockKeyBytes = std::array<std::byte, 12>;

PageKeyBytes encode_key(PageNumber number) {
  return std::bit_cast<PageKeyBytes>(htobe32(static_cast<std::uint32_t>(number)));
}

BlockKeyBytes encode_key(BlockKey key) {
  BlockKeyBytes bytes{};
  store(bytes, 0, htobe32(static_cast<std::uint32_t>(key.index)));
  store(bytes, sizeof key.index, htobe64(key.first_id));
  return bytes;
}

}  // namespace

Connection::Connection(std::shared_ptr<Environment> environment, std::string name)
    : environment_(std::move(environment)), name_(std::move(name)), epoch_(process_epoch()) {}

bool Connection::inherited() const { return epoch_ != process_epoch(); }

void Connection::refuse_if_inherited() const {
  if (inherited()) {
    throw Error(ErrorCode::misuse, name_ + " was opened before a fork: open it again in the child");
  }
}

void Connection::require(int status, std::string_view action) const {
  if (status != 0) throw_status(status, action, name_, environment_->handle());
}

class Transaction::Cursor {
 public:
  Cursor(const Transaction& transaction, MDB_dbi database) : connection_(transaction.connection_) {
    connection_.require(mdb_cursor_open(transaction.handle_, database, &cursor_), "read");
    transaction.environment_.read_ahead().count_read();
  }
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;
  ~Cursor() { mdb_cursor_close(cursor_); }

  /// To the least key not below `key`. Like `move`, it returns whether there is one.
  bool seek(Bytes key) {
    key_ = value_of(key);
    return move(MDB_SET_RANGE);
  }
  bool move(MDB_cursor_op operation) {
    const int status = mdb_cursor_get(cursor_, &key_, &value_, operation);
    if (status != MDB_NOTFOUND) connection_.require(status, "read");
    return status == 0;
  }
  void erase() { connection_.require(mdb_cursor_del(cursor_, 0), "write"); }

  [[nodiscard]] Bytes key() const { return bytes_in(key_); }

  /// Checks the order too, so that a scan of a damaged file cannot go round in circles.
  template <class Order>
  [[nodiscard]] StoredBlock block(Order in_order, BlockKey bound) const {
    if (key().size() == sizeof(BlockKeyBytes)) {
      const BlockKey found{IndexNumber{be32toh(load<std::uint32_t>(key()))},
                           be64toh(load<std::uint64_t>(key(), sizeof(IndexNumber)))};
      if (in_order(found, bound)) return {found, bytes_in(value_)};
    }
    throw Damage(connection_.name(), PageNumber::none,
                 "the keys around " + to_string(bound) + " are wrong");
  }

 private:
  const Connection& connection_;
  MDB_cursor* cursor_ = nullptr;
  MDB_val key_{};
  MDB_val value_{};
};

Transaction::Transaction(const Connection& connection, MDB_txn* handle)
    : connection_(connection), environment_(connection.environment()), handle_(handle) {}

Header Transaction::header() const { return environment_.get_header(handle_, connection_.name()); }

std::optional<Bytes> Transaction::page(PageNumber number) const {
  environment_.read_ahead().count_read();
  const PageKeyBytes key_bytes = encode_key(number);
  MDB_val key = value_of(key_bytes);
  MDB_val value{};
  const int status = mdb_get(handle_, environment_.pages(), &key, &value);
  if (status == MDB_NOTFOUND) return std::nullopt;
  if (status == MDB_CORRUPTED || status == MDB_PAGE_NOTFOUND) {
    throw Damage(connection_.name(), number, to_string(number) + ": LMDB's path to it is broken");
  }
  connection_.require(status, "read");
  return bytes_in(value);
}

std::optional<StoredBlock> Transaction::block_at_or_before(BlockKey key) const {
  const BlockKeyBytes wanted = encode_key(key);
  Cursor cursor(*this, environment_.blocks());
  const bool found = cursor.seek(wanted)
                         ? std::ranges::equal(cursor.key(), wanted) || cursor.move(MDB_PREV)
                         : cursor.move(MDB_LAST);
  return found ? std::optional(cursor.block(std::less_equal(), key)) : std::nullopt;
}

std::optional<StoredBlock> Transaction::block_at_or_after(BlockKey key) const {
  const BlockKeyBytes wanted = encode_key(key);
  Cursor cursor(*this, environment_.blocks());
  if (!cursor.seek(wanted)) return std::nullopt;
  return cursor.block(std::greater_equal(), key);
}

void Transaction::put_page(PageNumber number, const Page& page) const {
  put(environment_.pages(), encode_key(number), bytes_of(page));
}

void Transaction::put_block(BlockKey key, Bytes bytes) const {
  put(environment_.blocks(), encode_key(key), bytes);
}

void Transaction::erase_pages(PageNumber first, PageNumber last) const {
  erase(environment_.pages(), encode_key(first), encode_key(last));
}

void Transaction::erase_blocks(BlockKey first, BlockKey last) const {
  erase(environment_.blocks(), encode_key(first), encode_key(last));
}

void Transaction::put(MDB_dbi database, Bytes key, Bytes value) const {
  const auto attempt = [&](unsigned flags) {
    MDB_val lmdb_key = value_of(key);
    MDB_val lmdb_value = value_of(value);
    return mdb_put(handle_, database, &lmdb_key, &lmdb_value, flags);
  };
  // Appending leaves LMDB's own pages full. It is refused, harmlessly, unless the key is the last.
  const int status = attempt(MDB_APPEND);
  connection_.require(status == MDB_KEYEXIST ? attempt(0) : status, "write");
}

void Transaction::erase(MDB_dbi database, Bytes first, Bytes last) const {
  Cursor cursor(*this, database);
  while (cursor.seek(first) && !std::ranges::lexicographical_compare(last, cursor.key())) {
    cursor.erase();
  }
}

}  // namespace quadrille::storage::lmdb
