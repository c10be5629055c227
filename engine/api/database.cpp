#include "engine/api/access.hpp"
#include "engine/api/open_index.hpp"
#include "engine/index/refuse.hpp"
#include "storage/store.hpp"

#include <quadrille/database.hpp>

namespace quadrille {

using detail::Access;
using detail::OpenIndex;
using detail::OpenTransaction;

namespace {

const std::shared_ptr<OpenTransaction>& checked(const Transaction& handle) {
  const auto& transaction = Access::state(handle);
  transaction->check();
  return transaction;
}

}  // namespace

void Access::end(Transaction& handle) noexcept {
  if (handle.open_ != nullptr) handle.open_->end();
}

Transaction& Transaction::operator=(Transaction&& other) noexcept {
  if (this != &other) {
    Access::end(*this);
    open_ = std::move(other.open_);
  }
  return *this;
}

Transaction::~Transaction() { Access::end(*this); }

std::vector<std::string> Transaction::index_names() const {
  std::vector<std::string> names;
  for (const auto& [name, index] : checked(*this)->catalog()) names.push_back(name);
  return names;
}

bool Transaction::has_index(std::string_view name) const {
  return checked(*this)->catalog().contains(name);
}

FileInfo Transaction::file_info() const { return checked(*this)->file_info(); }

Index Snapshot::index(std::string_view name) const {
  return Access::wrap<Index>(std::make_shared<OpenIndex>(checked(*this), name, false));
}

void Snapshot::close() noexcept { Access::end(*this); }

WritableIndex WriteTransaction::create_index(std::string_view name, const IndexOptions& options) {
  OpenTransaction& transaction = *checked(*this);
  detail::Descriptor created = detail::describe(transaction.path(), name, options);
  if (has_index(name)) detail::refuse_taken_name(transaction.path(), name);
  created.number = transaction.write_view().new_index_number();
  transaction.add_index(std::move(created));
  return index(name);
}

WritableIndex WriteTransaction::index(std::string_view name) {
  return Access::wrap<WritableIndex>(std::make_shared<OpenIndex>(checked(*this), name, true));
}

void WriteTransaction::drop_index(std::string_view name) { checked(*this)->drop_index(name); }

void WriteTransaction::commit() { Access::state(*this)->commit(); }

void WriteTransaction::rollback() {
  if (!Access::is_empty(*this)) Access::state(*this)->rollback();
}

Database Database::open(const std::filesystem::path& path, const OpenOptions& options) {
  return detail::open_database(storage::open_store(path, options), options);
}

Snapshot Database::read() const {
  return Access::wrap<Snapshot>(
      std::make_shared<OpenTransaction>(Access::state(*this), OpenTransaction::Kind::read));
}

WriteTransaction Database::write() {
  return Access::wrap<WriteTransaction>(
      std::make_shared<OpenTransaction>(Access::state(*this), OpenTransaction::Kind::write));
}

Counters Database::counters() const {
  detail::OpenDatabase& database = *Access::state(*this);
  const storage::BufferCounters buffers = database.buffers().counters();
  return {.hits = buffers.hits,
          .misses = buffers.misses,
          .evictions = buffers.evictions,
          .writes = buffers.writes,
          .blocks_inflated = buffers.blocks_inflated,
          .records_rebuilt = database.records_rebuilt};
}

}  // namespace quadrille
