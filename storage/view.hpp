// What the engine sees of a file during one transaction.
#pragma once

#include "storage/block.hpp"
#include "storage/header.hpp"
#include "storage/page.hpp"

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::storage {

/// Keeps a frame's bytes alive, whether or not the frame is evicted.
using Pin = std::shared_ptr<const void>;

/// An inflated record block, pinned.
using BlockPin = std::shared_ptr<const std::vector<std::byte>>;

/// Page number to address. Null until a page's checksum has been verified, and for pages that
/// must be pinned to be read.
using PageTable = std::span<const std::atomic<const Page*>>;

/// A stored page as it is, sound or not.
struct RawPage {
  Page page{};  ///< Zeros where the bytes could not be had.
  std::size_t stored_bytes = 0;
  std::string damage;  ///< Empty if the page is sound.
};

/// One generation of a file. Threads may share a snapshot's view, but not a `WriteView`.
class View {
 public:
  virtual ~View() = default;

  [[nodiscard]] virtual const std::string& path() const = 0;
  [[nodiscard]] virtual std::uint64_t generation() const = 0;

  /// As this transaction found it.
  [[nodiscard]] virtual const Header& header() const = 0;

  /// Every page's number is below this.
  [[nodiscard]] virtual std::uint32_t page_limit() const = 0;

  /// The engine's description of its indexes, as this transaction found it. Empty in a new file.
  virtual std::vector<std::byte> catalog() = 0;

  // Pages. Read them through a `PageReader`, which is what these three are for.

  /// Valid until the next change to the view.
  virtual PageTable table() = 0;

  /// The slow path: verifies the page and enters it in the table, or else adds to `pins`.
  virtual const Page& fetch(PageNumber number, std::vector<Pin>& pins) = 0;
  virtual void count_hits(std::uint64_t hits) noexcept = 0;

  // Record blocks.

  /// The index's greatest key not above `key`.
  virtual std::optional<BlockKey> block_at_or_before(BlockKey key) = 0;

  /// The index's least key not below `key`.
  virtual std::optional<BlockKey> block_at_or_after(BlockKey key) = 0;

  /// Verified, inflated and cached.
  virtual BlockPin block(BlockKey key) = 0;

  /// The stored bytes, unverified and uncached, for scans. Valid until the view next changes.
  virtual Bytes packed_block(BlockKey key) = 0;

  // For inspection. What a load has staged but not published is left out.

  /// Nothing if no such page is stored.
  virtual std::optional<RawPage> raw_page(PageNumber number) = 0;

  /// The indexes that have record blocks.
  virtual std::vector<IndexNumber> block_owners() = 0;

  enum class Use { catalog, free_list, free };

  /// Reports each page that storage itself uses or knows to be free. Throws on meeting damage.
  virtual void account(const std::function<void(PageNumber, Use)>& visit) = 0;

  /// Throw `ErrorCode::damaged`, naming the file, the place and `what`.
  [[noreturn]] void damaged(PageNumber number, std::string_view what) const;
  [[noreturn]] void damaged(BlockKey key, std::string_view what) const;
};

/// One thread's access to pages. What it returns stays valid until `unpin` or its destruction.
class PageReader {
 public:
  explicit PageReader(View& view) : view_(view), table_(view.table()) {}
  PageReader(const PageReader&) = delete;
  PageReader& operator=(const PageReader&) = delete;
  ~PageReader() { view_.count_hits(hits_); }

  const Page& read(PageNumber number) {
    const auto slot = static_cast<std::size_t>(number);
    if (slot < table_.size()) [[likely]] {
      if (const Page* page = table_[slot].load(std::memory_order_acquire)) [[likely]] {
        ++hits_;
        return *page;
      }
    }
    return view_.fetch(number, pins_);
  }

  [[nodiscard]] std::size_t pinned() const { return pins_.size(); }
  void unpin() { pins_.clear(); }
  [[nodiscard]] View& view() const { return view_; }

 private:
  View& view_;
  PageTable table_;
  std::vector<Pin> pins_;
  std::uint64_t hits_ = 0;
};

}  // namespace quadrille::storage
