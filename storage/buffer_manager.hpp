#pragma once

#include "storage/header.hpp"
#include "storage/view.hpp"
#include "storage/write_view.hpp"

#include <quadrille/options.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>

namespace quadrille::storage {

class Store;

struct BufferCounters {
  std::uint64_t hits = 0;
  std::uint64_t misses = 0;
  std::uint64_t evictions = 0;
  std::uint64_t writes = 0;
  std::uint64_t blocks_inflated = 0;
};

/// The only way to a file's pages and blocks. Any thread may use it, and it must outlive its views.
class BufferManager {
 public:
  /// Opens a writable or a sealed file, whichever it is.
  BufferManager(const std::filesystem::path& path, const OpenOptions& options);
  BufferManager(std::shared_ptr<Store> store, const OpenOptions& options);
  ~BufferManager();

  std::unique_ptr<View> read();
  std::unique_ptr<WriteView> write();

  [[nodiscard]] BufferCounters counters() const;
  [[nodiscard]] std::uint64_t file_bytes() const;
  [[nodiscard]] bool sealed() const;
  [[nodiscard]] bool compressed() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace quadrille::storage
