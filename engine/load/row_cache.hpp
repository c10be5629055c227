#pragma once

#include "engine/node/rows.hpp"
#include "storage/memory.hpp"

#include <atomic>
#include <cstddef>
#include <memory>

namespace quadrille::detail {

/// Rows that are sorted in a scratch file must be written to it again. This takes as many as fit
/// its budget into memory instead. Any thread may use it.
class RowCache {
 public:
  /// Holds a copy, and may outlive the cache.
  using Lease = std::shared_ptr<const void>;

  RowCache(std::size_t bytes, unsigned threads)
      : used_(std::make_shared<std::atomic<std::size_t>>(0)),
        budget_(bytes),
        share_(bytes / threads) {}

  /// Points `rows` at a copy of them. If there is no room, it returns null and leaves them be.
  Lease take(Rows& rows) const {
    const std::size_t bytes = rows.words().size_bytes();
    if (bytes > share_) return nullptr;
    const auto copy = std::make_shared<Copy>(used_, bytes);
    if (*used_ > budget_) return nullptr;
    copy->memory.grow_to(bytes);
    const Rows copied(reinterpret_cast<double*>(copy->memory.data()), rows.size(), rows.stride());
    std::ranges::copy(rows.words(), copied.words().begin());
    rows = copied;
    return copy;
  }

 private:
  using Counter = std::shared_ptr<std::atomic<std::size_t>>;

  struct Copy {
    Copy(Counter counter, std::size_t size) : used(std::move(counter)), bytes(size) {
      *used += bytes;
    }
    Copy(const Copy&) = delete;
    Copy& operator=(const Copy&) = delete;
    ~Copy() { *used -= bytes; }

    Counter used;
    std::size_t bytes;
    storage::AnonymousMemory memory{storage::AnonymousMemory::Use::dense};
  };

  Counter used_;
  std::size_t budget_;
  std::size_t share_;
};

}  // namespace quadrille::detail
