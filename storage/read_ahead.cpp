#include "storage/read_ahead.hpp"

#include <sys/mman.h>

namespace quadrille::storage {
namespace {

/// What a solid-state disk could have streamed in the time of one random read.
constexpr std::uint64_t bytes_a_read_costs = std::uint64_t{256} << 10;

void advise(Bytes map, int advice) {
  madvise(const_cast<std::byte*>(map.data()), map.size(), advice);
}

}  // namespace

ReadAhead::ReadAhead(Bytes map, std::uint64_t file_bytes)
    : map_(map), reads_left_(static_cast<std::int64_t>(file_bytes / bytes_a_read_costs) + 1) {
  advise(map_, MADV_RANDOM);
}

void ReadAhead::count_down() const {
  if (reads_left_.fetch_sub(1, std::memory_order_relaxed) == 1) advise(map_, MADV_NORMAL);
}

}  // namespace quadrille::storage
