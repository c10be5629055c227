#pragma once

#include "storage/buffer/buffer_pool.hpp"
#include "storage/buffer/catalog_chain.hpp"
#include "storage/buffer/free_list.hpp"
#include "storage/buffer/stored_page.hpp"
#include "storage/store.hpp"
#include "storage/view.hpp"

#include <limits>
#include <optional>
#include <vector>

namespace quadrille::storage {

/// All that a snapshot and a write transaction do alike. `Interface` is `View` or `WriteView`.
template <class Interface>
class StoreView : public Interface {
 public:
  [[nodiscard]] const std::string& path() const final { return pool_.store->path(); }
  [[nodiscard]] std::uint64_t generation() const final { return published_.generation; }
  [[nodiscard]] const Header& header() const final { return published_; }

  std::vector<std::byte> catalog() final {
    return read_catalog_chain(*this, published_.catalog).bytes;
  }

  void count_hits(std::uint64_t hits) noexcept final {
    if (hits != 0) pool_.counters.add(Event::hit, hits);
  }

  std::optional<BlockKey> block_at_or_before(BlockKey key) final {
    return key_within(key.index, reader().block_at_or_before(key));
  }
  std::optional<BlockKey> block_at_or_after(BlockKey key) final {
    return key_within(key.index, reader().block_at_or_after(key));
  }

  BlockPin block(BlockKey key) final {
    const Bytes packed = packed_block(key);
    const FrameKey frame{key, claimed_checksum(packed)};
    if (BlockPin cached = pool_.frames.find(frame)) return cached;
    std::vector<std::byte> raw;
    if (!unpack_block(key, packed, raw)) this->damaged(key, "its checksum is wrong");
    pool_.counters.add(Event::block_inflated);
    return pool_.frames.insert(frame, std::move(raw));
  }

  Bytes packed_block(BlockKey key) final {
    const std::optional<StoredBlock> found = reader().block_at_or_after(key);
    if (key.index == IndexNumber::none || !found || found->key != key) {
      this->damaged(key, "it is missing");
    }
    return found->bytes;
  }

  std::vector<IndexNumber> block_owners() final {
    std::vector<IndexNumber> owners;
    for (std::uint64_t next = 1; next <= std::numeric_limits<std::uint32_t>::max();) {
      const auto found = reader().block_at_or_after({static_cast<IndexNumber>(next), 0});
      if (!found) break;
      if (found->key.index != published_.staged) owners.push_back(found->key.index);
      next = static_cast<std::uint64_t>(found->key.index) + 1;
    }
    return owners;
  }

  void account(const std::function<void(PageNumber, View::Use)>& visit) final {
    for (const PageNumber number : read_catalog_chain(*this, published_.catalog).pages) {
      visit(number, View::Use::catalog);
    }
    const FreePages free(*this, published_);
    for (const PageNumber number : free.trunks()) visit(number, View::Use::free_list);
    for (const PageRange& range : free.ranges()) {
      for (std::uint32_t i = 0; i < range.count; ++i) {
        visit(PageNumber{range.first + i}, View::Use::free);
      }
    }
  }

 protected:
  StoreView(BufferPool& pool, const Header& header) : pool_(pool), published_(header) {}

  virtual StoreReader& reader() = 0;

  [[nodiscard]] BufferPool& pool() const { return pool_; }

  [[nodiscard]] bool pages_are_packed() const {
    return pool_.store->format() == Store::Format::sealed_zstd;
  }
  [[nodiscard]] bool within_limit(PageNumber number) const {
    return number != PageNumber::none && static_cast<std::uint32_t>(number) < this->page_limit();
  }

  /// Unverified. Something refers to the page, so its absence is damage.
  Bytes stored_page(PageNumber number) {
    if (!within_limit(number)) this->damaged(number, "the file has no such page");
    const std::optional<Bytes> stored = reader().page(number);
    if (!stored) this->damaged(number, "it is missing");
    return *stored;
  }

  /// Takes what `verify_page` or `restore_page` said of a page that is being fetched.
  void admit(PageNumber number, const char* fault) {
    pool_.counters.add(Event::miss);
    if (fault != nullptr) this->damaged(number, fault);
  }

  std::optional<RawPage> raw_stored_page(PageNumber number) {
    const std::optional<Bytes> stored = within_limit(number) ? reader().page(number) : std::nullopt;
    if (!stored) return std::nullopt;
    RawPage raw;
    raw.stored_bytes = stored->size();
    if (const char* fault = restore_page(number, *stored, pages_are_packed(), raw.page)) {
      raw.damage = fault;
    }
    return raw;
  }

 private:
  static std::optional<BlockKey> key_within(IndexNumber index,
                                            const std::optional<StoredBlock>& block) {
    return block && block->key.index == index ? std::optional(block->key) : std::nullopt;
  }

  BufferPool& pool_;
  Header published_;
};

}  // namespace quadrille::storage
