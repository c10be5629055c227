//   0          8               12
//   | checksum | inflated size | zstd frame |
#include "storage/block.hpp"

#include "storage/bytes.hpp"
#include "storage/checksum.hpp"

#include <quadrille/error.hpp>

#include <zstd.h>

#include <memory>
#include <new>

namespace quadrille::storage {
namespace {

constexpr std::size_t inflated_size_offset = 8;
constexpr std::size_t frame_offset = 12;

/// A context serves one thread, and reusing it nearly halves the time for a small block.
template <auto create, auto destroy>
auto* thread_context() {
  using Context = std::remove_pointer_t<decltype(create())>;
  thread_local std::unique_ptr<Context, decltype(destroy)> context(nullptr, destroy);
  if (!context) context.reset(create());
  if (!context) throw std::bad_alloc();
  return context.get();
}

/// Negative levels leave out the entropy coding of literals.
int zstd_level(Effort effort) { return effort == Effort::fast ? -5 : ZSTD_CLEVEL_DEFAULT; }

}  // namespace

PackedBlock pack_block(BlockKey key, Bytes raw, Effort effort) {
  if (raw.size() > max_block_bytes) {
    throw Error(ErrorCode::invalid_argument, to_string(key) + " is too large to store");
  }
  PackedBlock block{key, std::vector<std::byte>(frame_offset + ZSTD_compressBound(raw.size()))};
  const std::size_t frame_bytes = ZSTD_compressCCtx(
      thread_context<ZSTD_createCCtx, ZSTD_freeCCtx>(), block.bytes.data() + frame_offset,
      block.bytes.size() - frame_offset, raw.data(), raw.size(), zstd_level(effort));
  // With room for the worst case, only memory can be lacking.
  if (ZSTD_isError(frame_bytes) != 0) throw std::bad_alloc();
  block.bytes.resize(frame_offset + frame_bytes);
  store(block.bytes, inflated_size_offset, static_cast<std::uint32_t>(raw.size()));
  store(block.bytes, 0, block_checksum(key, block.bytes));
  return block;
}

bool unpack_block(BlockKey key, Bytes packed, std::vector<std::byte>& raw, std::size_t limit) {
  if (packed.size() <= frame_offset || packed.size() > frame_offset + ZSTD_compressBound(limit) ||
      claimed_checksum(packed) != block_checksum(key, packed)) {
    return false;
  }
  const auto size = load<std::uint32_t>(packed, inflated_size_offset);
  const Bytes frame = packed.subspan(frame_offset);
  if (size > limit || ZSTD_getFrameContentSize(frame.data(), frame.size()) != size) return false;
  raw.resize(size);
  return ZSTD_decompressDCtx(thread_context<ZSTD_createDCtx, ZSTD_freeDCtx>(), raw.data(), size,
                             frame.data(), frame.size()) == size;
}

std::uint64_t block_checksum(BlockKey key, Bytes packed) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  return checksum(packed.subspan(inflated_size_offset),
                  key.first_id + golden_ratio * static_cast<std::uint32_t>(key.index));
}

std::uint64_t claimed_checksum(Bytes packed) {
  return packed.size() < frame_offset ? 0 : load<std::uint64_t>(packed);
}

}  // namespace quadrille::storage
