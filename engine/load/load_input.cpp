#include "engine/load/load_input.hpp"

#include <cstring>
#include <utility>

namespace quadrille::detail {

void LoadInput::add(Rows rows) {
  if (room_ <= 0) start_chunk();
  rows_.append(std::as_bytes(rows.words()));
  Chunk chunk = chunks_.back();
  for (std::size_t i = 0; i < rows.size(); ++i) chunk.note(id_of(rows[i]));
  chunks_.back() = chunk;
  room_ -= static_cast<std::ptrdiff_t>(rows.words().size_bytes());
  size_ += rows.size();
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
