// Where a file's bytes live: pages by number, record blocks by key, and a header. A store verifies
// only what it needs to find them; their checksums are the buffer manager's business.
#pragma once

#include "storage/block.hpp"
#include "storage/header.hpp"
#include "storage/page.hpp"

#include <quadrille/options.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace quadrille::storage {

struct StoredBlock {
  BlockKey key;
  Bytes bytes;
};

/// One state of a store. Threads may share it. The bytes that it returns have any alignment, and
/// are at the same address for every reader of one generation, for as long as that reader lives.
class StoreReader {
 public:
  virtual ~StoreReader() = default;

  virtual Header header() = 0;
  virtual std::optional<Bytes> page(PageNumber number) = 0;

  /// These two search the blocks of all indexes.
  virtual std::optional<StoredBlock> block_at_or_before(BlockKey key) = 0;
  virtual std::optional<StoredBlock> block_at_or_after(BlockKey key) = 0;
};

/// The right to write, which excludes every other writer until it is destroyed. It reads its own
/// changes, and each of these calls ends the validity of all the bytes that it has returned.
class StoreWriter : public StoreReader {
 public:
  virtual void put_page(PageNumber number, const Page& page) = 0;
  virtual void put_block(BlockKey key, Bytes bytes) = 0;

  /// Both ends are included. What is not stored is passed over.
  virtual void erase_pages(PageNumber first, PageNumber last) = 0;
  virtual void erase_blocks(BlockKey first, BlockKey last) = 0;

  /// Makes the changes so far durable and visible, all or none. More may follow.
  virtual void commit(const Header& header) = 0;

  /// Discards the changes since the last commit. It must follow any call that has failed.
  virtual void rollback() = 0;
};

/// It must outlive its readers and writers.
class Store {
 public:
  enum class Format { writable, sealed, sealed_zstd };

  virtual ~Store() = default;

  /// As the user spelled it.
  [[nodiscard]] virtual const std::string& path() const = 0;
  [[nodiscard]] virtual Format format() const = 0;
  [[nodiscard]] virtual std::uint64_t file_bytes() const = 0;

  virtual std::unique_ptr<StoreReader> read() = 0;

  /// Waits for other writers, but refuses to wait for its own thread.
  virtual std::unique_ptr<StoreWriter> write() = 0;
};

/// Opens a writable or a sealed file, whichever it is. A file that it refuses is left untouched.
std::shared_ptr<Store> open_store(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace quadrille::storage
