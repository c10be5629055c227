#include "storage/lmdb/preflight.hpp"

#include "storage/bytes.hpp"
#include "storage/damage.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

namespace quadrille::storage::lmdb {
namespace {

// The structures of LMDB's data format 1, on a 64-bit machine.

struct PageHead {
  static constexpr std::uint16_t branch = 1;
  static constexpr std::uint16_t leaf = 2;

  std::uint64_t number;
  std::uint16_t pad;
  std::uint16_t flags;
  std::uint16_t offsets_end;
  std::uint16_t nodes_start;
};

struct NodeHead {
  static constexpr std::uint16_t overflows = 1;

  std::uint32_t size_or_child;
  std::uint16_t flags_or_child;  ///< In a branch, the child's high bits.
  std::uint16_t key_size;
};

struct TreeHead {
  std::uint32_t page_bytes;  ///< Only in the tree of free pages.
  std::uint16_t flags;
  std::uint16_t depth;
  std::array<std::uint64_t, 4> totals;
  std::uint64_t root;
};

struct MetaPage {
  static constexpr std::uint32_t lmdb_magic = 0xBEEFC0DE;

  PageHead head;
  std::uint32_t magic;
  std::uint32_t version;
  std::uint64_t address;
  std::uint64_t map_bytes;
  TreeHead free_tree;
  TreeHead main_tree;
  std::uint64_t last_page;
  std::uint64_t transaction;
};

[[noreturn]] void throw_cut_short(const File& file) {
  throw Damage(file.name(), PageNumber::none,
               "it is cut short, at " + std::to_string(file.size()) + " bytes");
}

MetaPage read_meta(const File& file, std::uint64_t offset) {
  MetaPage meta{};
  if (!file.read_at(offset, std::as_writable_bytes(std::span(&meta, 1)))) throw_cut_short(file);
  const std::uint32_t page_bytes = meta.free_tree.page_bytes;
  if (meta.magic != MetaPage::lmdb_magic || meta.version != 1 || !std::has_single_bit(page_bytes) ||
      page_bytes < 4096 || page_bytes > 65536 || (offset != 0 && offset != page_bytes)) {
    throw Damage(file.name(), PageNumber::none, "one of its two meta pages is overwritten");
  }
  return meta;
}

MetaPage newest_meta(const File& file) {
  const MetaPage first = read_meta(file, 0);
  const MetaPage second = read_meta(file, first.free_tree.page_bytes);
  return first.transaction < second.transaction ? second : first;
}

/// LMDB does not write a page that it took and freed in one transaction, so a sound file may end
/// before its last page. Then every page that it lacks is in the tree of free pages.
class TailCheck {
 public:
  TailCheck(const File& file, const MetaPage& meta)
      : file_(file),
        meta_(meta),
        page_bytes_(meta.free_tree.page_bytes),
        pages_(file.size() / page_bytes_),
        unread_bytes_(2 * pages_ * page_bytes_) {}

  bool passes() {
    if (meta_.last_page < pages_) return true;
    for (pending_ = {meta_.free_tree.root}; !pending_.empty();) {
      const std::uint64_t number = pending_.back();
      pending_.pop_back();
      if (!visit_page(number)) return false;
    }
    return absent_and_free_ == meta_.last_page - pages_ + 1;
  }

 private:
  /// A sound tree is read once, so the allowance runs out only in a cycle.
  bool read(std::uint64_t number, std::size_t size, std::vector<std::byte>& bytes) {
    if (number >= pages_ || size > unread_bytes_) return false;
    unread_bytes_ -= size;
    bytes.resize(size);
    return file_.read_at(number * page_bytes_, bytes);
  }

  bool visit_page(std::uint64_t number) {
    std::vector<std::byte> page;
    if (!read(number, page_bytes_, page)) return false;
    const auto head = load<PageHead>(page);
    if (head.offsets_end >= page.size()) return false;
    for (std::size_t slot = sizeof head; slot < head.offsets_end; slot += sizeof(std::uint16_t)) {
      const std::size_t offset = load<std::uint16_t>(page, slot);
      if (offset + sizeof(NodeHead) > page.size()) return false;
      const auto node = load<NodeHead>(page, offset);
      const std::size_t value = offset + sizeof node + node.key_size;
      if ((head.flags & PageHead::branch) != 0) {
        pending_.push_back(std::uint64_t{node.flags_or_child} << 32 | node.size_or_child);
      } else if ((head.flags & PageHead::leaf) == 0 || value > page.size() ||
                 !visit_value(node, Bytes(page).subspan(value))) {
        return false;
      }
    }
    return true;
  }

  /// A value is a count and that many page numbers.
  bool visit_value(const NodeHead& node, Bytes value) {
    constexpr std::size_t word = sizeof(std::uint64_t);
    std::vector<std::byte> overflow;
    if (value.size() < word) return false;
    if ((node.flags_or_child & NodeHead::overflows) != 0) {
      if (!read(load<std::uint64_t>(value), sizeof(PageHead) + word + node.size_or_child, overflow))
        return false;
      value = Bytes(overflow).subspan(sizeof(PageHead));
    }
    const auto count = load<std::uint64_t>(value);
    if (count >= value.size() / word) return false;
    for (std::size_t i = 1; i <= count; ++i) {
      if (load<std::uint64_t>(value, i * word) >= pages_) ++absent_and_free_;
    }
    return true;
  }

  const File& file_;
  MetaPage meta_;
  std::uint64_t page_bytes_;
  std::uint64_t pages_;
  std::uint64_t unread_bytes_;
  std::vector<std::uint64_t> pending_;
  std::uint64_t absent_and_free_ = 0;
};

}  // namespace

bool starts_with_meta_page(Bytes start) {
  return start.size() >= offsetof(MetaPage, version) &&
         load<std::uint32_t>(start, offsetof(MetaPage, magic)) == MetaPage::lmdb_magic;
}

void preflight(const File& file) {
  for (MetaPage meta = newest_meta(file); !TailCheck(file, meta).passes();) {
    // Without a reader's slot, a writer may have reused the pages just read.
    const MetaPage again = newest_meta(file);
    if (std::ranges::equal(bytes_of(meta), bytes_of(again))) throw_cut_short(file);
    meta = again;
  }
}

}  // namespace quadrille::storage::lmdb
