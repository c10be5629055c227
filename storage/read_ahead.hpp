#pragma once

#include "storage/page.hpp"

#include <atomic>
#include <cstdint>

namespace quadrille::storage {

/// On a miss in a mapped file, the system may read megabytes around it. That wastes the time of a
/// process that asks a few questions, and saves that of one that asks many. So this keeps it off
/// until the single reads have cost about as much as reading the whole file would.
class ReadAhead {
 public:
  /// `map` may be longer than the file.
  ReadAhead(Bytes map, std::uint64_t file_bytes);

  /// Any thread may call this.
  void count_read() const {
    if (reads_left_.load(std::memory_order_relaxed) > 0) count_down();
  }

 private:
  void count_down() const;

  Bytes map_;
  mutable std::atomic<std::int64_t> reads_left_;
};

}  // namespace quadrille::storage
