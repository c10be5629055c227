// Sealed files as a stranger might forge them: any bytes changed, and every checksum made to pass.
#pragma once

#include "storage/buffer_manager.hpp"
#include "storage/sealed/layout.hpp"
#include "storage/sealed/sealed_writer.hpp"
#include "tests/support/files.hpp"

#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <vector>

namespace quadrille::storage {

/// A sound sealed file to forge from. Its record blocks are not compressed, so that a changed byte
/// reaches their decoder.
class Original {
 public:
  Original(const std::filesystem::path& database, const std::filesystem::path& scratch) {
    BufferManager file(database, {.mode = Mode::read_write});
    expose_blocks(*file.write());
    write_sealed(*file.read(), scratch, false);
    const std::string text = test::read_file(scratch);
    std::filesystem::remove(scratch);
    bytes_.assign(std::as_bytes(std::span(text)).begin(), std::as_bytes(std::span(text)).end());
    page_limit_ = file.read()->page_limit();

    // Most of a small file is zeros that nothing reads.
    for (std::size_t word = 0; word < bytes_.size(); word += 8) {
      if (load<std::uint64_t>(bytes_, word) != 0 || load<std::uint64_t>(bytes_, word - 8) != 0) {
        live_words_.push_back(word);
      }
    }
  }

  /// Takes all that is left of `input` as a list of changes.
  std::vector<std::byte> forge(FuzzedDataProvider& input) const {
    std::vector<std::byte> bytes = bytes_;
    while (input.remaining_bytes() != 0) {
      switch (input.ConsumeIntegralInRange(0, 4)) {
        case 0:
          change<std::uint8_t>(bytes, input);
          break;
        case 1:
          change<std::uint16_t>(bytes, input);
          break;
        case 2:
          change<std::uint32_t>(bytes, input);
          break;
        case 3:
          change<std::uint64_t>(bytes, input);
          break;
        default:
          plant_double(bytes, input);
      }
    }
    make_checksums_pass(bytes);
    return bytes;
  }

 private:
  static void expose_blocks(WriteView& view) {
    for (const IndexNumber index : view.block_owners()) {
      for (auto key = view.block_at_or_after({index, 0}); key;
           key = view.block_at_or_after({index, key->first_id + 1})) {
        view.put_block(stored_block(*key, *view.block(*key)));
      }
    }
    view.commit();
  }

  /// A packed block whose zstd frame has one raw block.
  static PackedBlock stored_block(BlockKey key, Bytes raw) {
    const auto size = static_cast<std::uint32_t>(raw.size());
    PackedBlock block{key, std::vector<std::byte>(25)};
    store(block.bytes, 8, size);
    store(block.bytes, 12, std::uint32_t{0xFD2FB528});
    store(block.bytes, 16, std::uint8_t{0xA0});  // One segment, whose size takes four bytes.
    store(block.bytes, 17, size);
    store(block.bytes, 21, size << 3 | 1);  // Three bytes: the size, "raw" and "last".
    block.bytes.pop_back();
    block.bytes.insert(block.bytes.end(), raw.begin(), raw.end());
    store(block.bytes, 0, block_checksum(key, block.bytes));
    return block;
  }

  template <class T>
  std::size_t place(FuzzedDataProvider& input) const {
    const std::size_t choice = input.ConsumeIntegral<std::uint16_t>();
    return live_words_[choice / 8 % live_words_.size()] + choice % 8 / sizeof(T) * sizeof(T);
  }

  /// Copying one field over another is what makes cycles and shared subtrees.
  template <class T>
  void change(std::span<std::byte> bytes, FuzzedDataProvider& input) const {
    const std::size_t offset = place<T>(input);
    const T old = load<T>(bytes, offset);
    switch (input.ConsumeIntegralInRange(0, 3)) {
      case 0:
        return store(bytes, offset, input.ConsumeIntegral<T>());
      case 1:
        return store(bytes, offset, static_cast<T>(old + input.ConsumeIntegral<std::int8_t>()));
      case 2:
        return store(bytes, offset, static_cast<T>(input.ConsumeIntegral<std::int8_t>()));
      default:
        return store(bytes, offset, load<T>(bytes, place<T>(input)));
    }
  }

  void plant_double(std::span<std::byte> bytes, FuzzedDataProvider& input) const {
    using Limits = std::numeric_limits<double>;
    const std::size_t offset = place<double>(input);
    store(bytes, offset,
          input.PickValueInArray({Limits::quiet_NaN(), Limits::infinity(), -Limits::infinity(),
                                  Limits::max(), Limits::lowest(), Limits::denorm_min(), -0.0}));
  }

  /// Finds each structure where the original has it, since the forged offsets may be anything.
  void make_checksums_pass(std::span<std::byte> bytes) const {
    const auto recheck = [bytes]<class Entry>(Entry entry, std::size_t offset, std::size_t seed) {
      entry = load<Entry>(bytes, offset);
      entry.check = sealed::check_of(entry, seed);
      store(bytes, offset, entry);
      return entry;
    };
    store(bytes, header_size - 8, checksum(bytes.first(header_size - 8), 0));
    const auto contents = load<sealed::Contents>(bytes_, header_size);
    recheck(contents, header_size, 0);

    std::size_t offset = contents.directories;
    for (std::uint32_t n = 0; n < page_limit_; ++n, offset += sizeof(sealed::PageEntry)) {
      const auto entry = load<sealed::PageEntry>(bytes_, offset);
      recheck(entry, offset, n);
      if (entry.size == 0) continue;
      auto& page = *reinterpret_cast<Page*>(&bytes[entry.offset]);
      page.trailer.checksum = page_checksum(page, PageNumber{n});
    }
    for (std::size_t n = 0; n < contents.block_count; ++n, offset += sizeof(sealed::BlockEntry)) {
      const auto entry = load<sealed::BlockEntry>(bytes_, offset);
      const BlockKey key = recheck(entry, offset, n).key();
      store(bytes, entry.offset, block_checksum(key, bytes.subspan(entry.offset, entry.size)));
    }
  }

  std::vector<std::byte> bytes_;
  std::uint32_t page_limit_ = 0;
  std::vector<std::size_t> live_words_;
};

}  // namespace quadrille::storage
