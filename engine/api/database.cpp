#include "engine/access.hpp"
#include "engine/index/refuse.hpp"
#include "engine/transaction/describe.hpp"
#include "engine/transaction/open_index.hpp"
#include "storage/store.hpp"

#include <quadrille/database.hpp>

#include <concepts>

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

void end_transaction(const Transaction& handle) noexcept {
  if (OpenTransaction* transaction = Access::state_if_any(handle)) transaction->end();
}

template <class Handle>
Handle open_handle(const Transaction& from, std::string_view name) {
  constexpr bool wants_raster = std::derived_from<Handle, Raster>;
  constexpr bool writable =
      std::same_as<Handle, WritableIndex> || std::same_as<Handle, WritableRaster>;
  if ((from.index_shape(name) == Shape::raster) != wants_raster) {
    detail::refuse(
        checked(from)->path(),
        detail::in_quotes(name) + (wants_raster ? " is an index of points or boxes, not a raster"
                                                : " is a raster, not an index of points or boxes"));
  }
  return Access::wrap<Handle>(std::make_shared<OpenIndex>(checked(from), name, writable));
}

template <class Options>
void add_empty_index(const WriteTransaction& to, std::string_view name, const Options& options) {
  OpenTransaction& transaction = *checked(to);
  detail::Descriptor created = detail::describe(transaction.path(), name, options);
  if (to.has_index(name)) detail::refuse_taken_name(transaction.path(), name);
  created.number = transaction.write_view().new_index_number();
  transaction.add_index(std::move(created));
}

}  // namespace

Transaction& Transaction::operator=(Transaction&& other) noexcept {
  if (this != &other) {
    end_transaction(*this);
    open_ = std::move(other.open_);
  }
  return *this;
}

Transaction::~Transaction() { end_transaction(*this); }

std::vector<std::string> Transaction::index_names() const {
  std::vector<std::string> names;
  for (const auto& [name, index] : checked(*this)->catalog()) names.push_back(name);
  return names;
}

bool Transaction::has_index(std::string_view name) const {
  return checked(*this)->catalog().contains(name);
}

Shape Transaction::index_shape(std::string_view name) const {
  return checked(*this)->descriptor(name).options.shape;
}

FileInfo Transaction::file_info() const { return checked(*this)->file_info(); }

Index Snapshot::index(std::string_view name) const { return open_handle<Index>(*this, name); }

Raster Snapshot::raster(std::string_view name) const { return open_handle<Raster>(*this, name); }

void Snapshot::close() noexcept { end_transaction(*this); }

WritableIndex WriteTransaction::create_index(std::string_view name, const IndexOptions& options) {
  add_empty_index(*this, name, options);
  return index(name);
}

WritableIndex WriteTransaction::index(std::string_view name) {
  return open_handle<WritableIndex>(*this, name);
}

WritableRaster WriteTransaction::create_raster(std::string_view name, const RasterOptions& options,
                                               std::uint32_t value) {
  add_empty_index(*this, name, options);
  WritableRaster created = raster(name);
  created.fill({0, 0, options.width, options.height}, value);
  return created;
}

WritableRaster WriteTransaction::raster(std::string_view name) {
  return open_handle<WritableRaster>(*this, name);
}

void WriteTransaction::drop_index(std::string_view name) { checked(*this)->drop_index(name); }

void WriteTransaction::commit() { Access::state(*this)->commit(); }

void WriteTransaction::rollback() {
  if (OpenTransaction* transaction = Access::state_if_any(*this)) transaction->rollback();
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
