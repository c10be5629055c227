#include "storage/buffer_manager.hpp"

#include "storage/buffer/buffer_pool.hpp"
#include "storage/buffer/snapshot_view.hpp"
#include "storage/buffer/transaction_view.hpp"

#include <mutex>
#include <utility>

namespace quadrille::storage {

struct BufferManager::State {
  State(std::shared_ptr<Store> store, std::size_t budget) : pool(std::move(store), budget) {}

  /// Tables go by our own generation: the id that LMDB gives a reader may not be what it sees.
  std::shared_ptr<GenerationTable> table_for(const Header& header) {
    std::shared_ptr<GenerationTable> retired;  // Unmapped after the mutex is released.
    const std::lock_guard lock(mutex);
    if (newest && newest->generation == header.generation) return newest;
    auto table = std::make_shared<GenerationTable>(header);
    if (!newest || newest->generation < header.generation) retired = std::exchange(newest, table);
    return table;
  }

  BufferPool pool;
  std::mutex mutex;
  std::shared_ptr<GenerationTable> newest;
};

BufferManager::BufferManager(const std::filesystem::path& path, const OpenOptions& options)
    : BufferManager(open_store(path, options), options) {}

BufferManager::BufferManager(std::shared_ptr<Store> store, const OpenOptions& options)
    : state_(std::make_unique<State>(std::move(store), options.buffer_bytes)) {}

BufferManager::~BufferManager() = default;

std::unique_ptr<View> BufferManager::read() {
  std::unique_ptr<StoreReader> reader = state_->pool.store->read();
  const Header header = reader->header();
  return std::make_unique<SnapshotView>(state_->pool, std::move(reader), header,
                                        state_->table_for(header));
}

std::unique_ptr<WriteView> BufferManager::write() { return begin_write_view(state_->pool); }

BufferCounters BufferManager::counters() const {
  const EventCounters& events = state_->pool.counters;
  return {.hits = events.total(Event::hit),
          .misses = events.total(Event::miss),
          .evictions = events.total(Event::eviction),
          .writes = events.total(Event::write),
          .blocks_inflated = events.total(Event::block_inflated)};
}

std::uint64_t BufferManager::file_bytes() const { return state_->pool.store->file_bytes(); }

bool BufferManager::sealed() const {
  return state_->pool.store->format() != Store::Format::writable;
}

bool BufferManager::compressed() const {
  return state_->pool.store->format() == Store::Format::sealed_zstd;
}

}  // namespace quadrille::storage
