#pragma once

#include "engine/transaction/catalog.hpp"
#include "storage/buffer_manager.hpp"

#include <quadrille/database.hpp>

#include <atomic>
#include <memory>
#include <mutex>
#include <string>

namespace quadrille::detail {

/// What the copies of a `Database` share.
class OpenDatabase {
 public:
  OpenDatabase(std::shared_ptr<storage::Store> store, const OpenOptions& options);

  [[nodiscard]] const std::string& path() const { return path_; }

  /// Refuses a forked child.
  storage::BufferManager& buffers();

  void check_writable();

  /// Decoded once for each generation.
  std::shared_ptr<const Catalog> catalog_of(storage::View& view);

  std::atomic<std::uint64_t> records_rebuilt = 0;

 private:
  std::string path_;
  std::uint64_t process_;
  bool read_only_;
  storage::BufferManager buffers_;

  std::mutex catalog_mutex_;
  std::uint64_t catalog_generation_ = 0;
  std::shared_ptr<const Catalog> catalog_;
};

/// `Database::open` over any store.
Database open_database(std::shared_ptr<storage::Store> store, const OpenOptions& options);

[[noreturn]] void refuse_forked_child(const std::string& path);

}  // namespace quadrille::detail
