#include "engine/load/load_input.hpp"

#include <atomic>
#include <bit>
#include <cstring>
#include <utility>

namespace quadrille::detail {

std::size_t LoadInput::add(std::size_t count, const std::function<bool(std::size_t, Rows)>& fill) {
  // The rest of the last chunk, or else several whole ones, each of which is one thread's work.
  constexpr std::size_t most_chunks = 8;
  const std::size_t row_bytes = stride_ * sizeof(double);
  if (room_ <= 0) start_chunk();
  const std::size_t each = (static_cast<std::size_t>(room_) + row_bytes - 1) / row_bytes;
  const bool whole = chunks_.back().rows == 0 && !rows_.spilled();
  std::vector<Chunk> chunks(whole ? std::clamp<std::size_t>(count / each, 1, most_chunks) : 1,
                            chunks_.back());
  count = std::min(count, chunks.size() * each);
  chunks_.reserve(std::bit_ceil(chunks_.size() + most_chunks));

  const Rows rows(reinterpret_cast<double*>(rows_.extend(count * row_bytes)), count, stride_);
  std::atomic<bool> filled = true;
  const auto fill_chunk = [&](std::size_t share) {
    constexpr std::size_t group = 512;  // Few enough to stay in the nearest cache.
    Chunk chunk = chunks[share];
    chunk.first_row += share * each;
    for (std::size_t first = share * each, end = std::min(first + each, count); first < end;
         first += group) {
      const Rows some = rows.slice(first, std::min(first + group, end));
      if (!fill(first, some)) filled = false;
      for (std::size_t i = 0; i < some.size(); ++i) chunk.note(id_of(some[i]));
    }
    chunks[share] = chunk;
  };
  try {
    parallel_for(chunks.size(), threads_, fill_chunk);
  } catch (...) {
    rows_.retract(count * row_bytes);
    throw;
  }
  if (!filled) {
    rows_.retract(count * row_bytes);
    return 0;
  }
  chunks_.pop_back();
  chunks_.insert(chunks_.end(), chunks.begin(), chunks.end());
  room_ -= static_cast<std::ptrdiff_t>(count * row_bytes);
  size_ += count;
  return count;
}

void LoadInput::close() {
  std::erase_if(chunks_, [](const Chunk& chunk) { return chunk.rows == 0; });
  all_rows_ = {reinterpret_cast<double*>(rows_.map().data()), size_, stride_};
  all_payloads_ = payloads_.map();
}

void LoadInput::start_chunk() {
  chunks_.push_back({.first_row = size_, .first_payload_byte = payloads_.size()});
  room_ = static_cast<std::ptrdiff_t>(chunk_bytes_);
}

void LoadInput::add_with_payload(RecordView record) {
  Chunk& chunk = chunks_.back();
  const PayloadHeader header{static_cast<std::uint32_t>(chunk.rows),
                             static_cast<std::uint32_t>(record.payload.size())};
  std::byte* bytes = payloads_.extend(sizeof header + header.size);
  std::memcpy(bytes, &header, sizeof header);
  std::memcpy(bytes + sizeof header, record.payload.data(), header.size);

  // Should the row fail, the next record starts a chunk, and this payload belongs to none.
  const std::ptrdiff_t room = std::exchange(room_, 0);
  add_row(record.row);
  chunk.payload_bytes += sizeof header + header.size;
  room_ += room - static_cast<std::ptrdiff_t>(sizeof header + header.size);
}

std::string_view LoadInput::take_payload(storage::Bytes& rest, std::size_t row) {
  PayloadHeader header{};
  std::memcpy(&header, rest.data(), sizeof header);
  if (header.row != row) return {};
  const std::string_view payload(reinterpret_cast<const char*>(rest.data()) + sizeof header,
                                 header.size);
  rest = rest.subspan(sizeof header + header.size);
  return payload;
}

}  // namespace quadrille::detail
