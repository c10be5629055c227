#include "storage/lmdb/lmdb_store.hpp"

#include "storage/lmdb/lock_thread.hpp"
#include "storage/lmdb/preflight.hpp"
#include "storage/lmdb/transaction.hpp"
#include "storage/new_file.hpp"

#include <quadrille/error.hpp>

#include <mutex>
#include <utility>

namespace quadrille::storage::lmdb {
namespace {

class LmdbReader final : public StoreReader {
 public:
  explicit LmdbReader(const Connection& connection) : connection_(connection) {
    connection_.refuse_if_inherited();
    connection_.require(connection_.environment().begin_reading(handle_), "read");
  }
  LmdbReader(const LmdbReader&) = delete;
  LmdbReader& operator=(const LmdbReader&) = delete;
  ~LmdbReader() override {
    if (!connection_.inherited()) mdb_txn_abort(handle_);
  }

  Header header() override { return locked(&Transaction::header); }
  std::optional<Bytes> page(PageNumber number) override {
    return locked(&Transaction::page, number);
  }
  std::optional<StoredBlock> block_at_or_before(BlockKey key) override {
    return locked(&Transaction::block_at_or_before, key);
  }
  std::optional<StoredBlock> block_at_or_after(BlockKey key) override {
    return locked(&Transaction::block_at_or_after, key);
  }

 private:
  /// Even a look-up may write to its LMDB transaction.
  template <class Result, class... Key>
  Result locked(Result (Transaction::*look_up)(Key...) const, Key... key) {
    connection_.refuse_if_inherited();
    const std::lock_guard lock(mutex_);
    return (Transaction(connection_, handle_).*look_up)(key...);
  }

  const Connection& connection_;
  MDB_txn* handle_ = nullptr;
  std::mutex mutex_;
};

class LmdbWriter final : public StoreWriter {
 public:
  explicit LmdbWriter(const Connection& connection)
      : connection_(connection),
        turn_(*connection.environment().writers(), connection.name()),
        lock_thread_(std::make_unique<LockThread>(connection.name())) {}
  LmdbWriter(const LmdbWriter&) = delete;
  LmdbWriter& operator=(const LmdbWriter&) = delete;
  ~LmdbWriter() override {
    if (connection_.inherited()) {
      std::ignore = lock_thread_.release();  // Its thread is in the parent, and cannot be joined.
    } else {
      abort();
    }
  }

  Header header() override { return current().header(); }
  std::optional<Bytes> page(PageNumber number) override { return current().page(number); }
  std::optional<StoredBlock> block_at_or_before(BlockKey key) override {
    return current().block_at_or_before(key);
  }
  std::optional<StoredBlock> block_at_or_after(BlockKey key) override {
    return current().block_at_or_after(key);
  }

  void put_page(PageNumber number, const Page& page) override { current().put_page(number, page); }
  void put_block(BlockKey key, Bytes bytes) override { current().put_block(key, bytes); }
  void erase_pages(PageNumber first, PageNumber last) override {
    current().erase_pages(first, last);
  }
  void erase_blocks(BlockKey first, BlockKey last) override { current().erase_blocks(first, last); }

  void commit(const Header& header) override {
    begin();
    connection_.require(connection_.environment().put_header(handle_, header), "write");
    // LMDB writes everything before it syncs, and the disk need not be idle until then.
    connection_.require(
        lock_thread_->run([this] { return mdb_txn_commit(std::exchange(handle_, nullptr)); },
                          [this] { connection_.environment().start_writeback(); }),
        "write");
  }

  void rollback() override {
    connection_.refuse_if_inherited();
    abort();
  }

 private:
  void begin() {
    connection_.refuse_if_inherited();
    if (handle_ != nullptr) return;
    MDB_env* environment = connection_.environment().handle();
    // A killed reader's snapshot would keep the file growing for ever.
    mdb_reader_check(environment, nullptr);
    connection_.require(
        lock_thread_->run([&] { return mdb_txn_begin(environment, nullptr, 0, &handle_); }),
        "write");
  }

  Transaction current() {
    begin();
    return {connection_, handle_};
  }

  void abort() {
    if (handle_ == nullptr) return;
    lock_thread_->run([this] {
      mdb_txn_abort(std::exchange(handle_, nullptr));
      return 0;
    });
  }

  const Connection& connection_;
  WriterQueue::Turn turn_;
  std::unique_ptr<LockThread> lock_thread_;
  MDB_txn* handle_ = nullptr;
};

class LmdbStore final : public Store {
 public:
  LmdbStore(std::shared_ptr<Environment> environment, std::string name, bool writable)
      : connection_(std::move(environment), std::move(name)), writable_(writable) {}

  [[nodiscard]] const std::string& path() const override { return connection_.name(); }
  [[nodiscard]] Format format() const override { return Format::writable; }
  [[nodiscard]] std::uint64_t file_bytes() const override {
    return connection_.environment().file_bytes();
  }

  std::unique_ptr<StoreReader> read() override { return std::make_unique<LmdbReader>(connection_); }

  std::unique_ptr<StoreWriter> write() override {
    connection_.refuse_if_inherited();
    if (!writable_) {
      throw Error(ErrorCode::read_only, "cannot write " + path() + ": it is open for reading only");
    }
    return std::make_unique<LmdbWriter>(connection_);
  }

 private:
  Connection connection_;
  bool writable_;
};

}  // namespace

void create_database(const std::filesystem::path& path) {
  try {
    NewFile file(path);
    { const Environment created(file.path(), path, Environment::Access::create); }
    file.publish();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::already_exists) throw;
  }
}

std::shared_ptr<Store> open_store(const File& file, const OpenOptions& options) {
  const std::string& name = file.name();
  const bool writable = options.mode != Mode::read_only;
  if (!options.immutable) {
    return std::make_shared<LmdbStore>(Environment::share(file, writable), name, writable);
  }
  preflight(file);
  return std::make_shared<LmdbStore>(
      std::make_shared<Environment>(name, name, Environment::Access::unlocked), name, false);
}

}  // namespace quadrille::storage::lmdb
