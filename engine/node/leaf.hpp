// A leaf of n records, each of w coordinates:
//
//   | header | column 0 | ... | column w - 1 | ids                                        |
//     8 bytes  n doubles        n doubles      n of 64 bits, or of 32 padded to a word
//
// A leaf page holds leaves end to end from its start, and its trailer counts them.
#pragma once

#include "engine/node/layout.hpp"
#include "engine/node/summary.hpp"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace quadrille::detail {

/// Lets a page be repacked without a search for its leaves' parents. Queries never read it.
struct LeafHeader {
  PageNumber parent_page;      ///< `none` for a root.
  std::uint16_t parent_place;  ///< The parent's offset times 16, plus the slot; a root's layer.
  std::uint8_t records;
  std::uint8_t flags;

  static constexpr std::uint8_t narrow = 1;
  static constexpr std::uint8_t in_pile = 2;

  [[nodiscard]] Slot parent() const;
  void set_parent(Slot slot);
};
static_assert(sizeof(LeafHeader) == leaf_header_size && max_capacity <= 255);

class Leaf {
 public:
  Leaf() = default;
  Leaf(const Layout& layout, const Page& page, Ref ref)
      : layout_(&layout), bytes_(page.body + ref.offset()), ref_(ref) {}

  [[nodiscard]] Ref ref() const { return ref_; }
  [[nodiscard]] std::size_t size() const { return ref_.records(); }
  [[nodiscard]] storage::Bytes bytes() const { return {bytes_, layout_->leaf_size(ref_)}; }
  [[nodiscard]] const LeafHeader& header() const {
    return *reinterpret_cast<const LeafHeader*>(bytes_);
  }

  [[nodiscard]] const double* column(std::size_t index) const {
    return reinterpret_cast<const double*>(bytes_ + leaf_header_size) + index * size();
  }
  [[nodiscard]] Columns columns() const {
    return {column(0), column(layout_->width - layout_->dimensions), size(), layout_->dimensions};
  }

  [[nodiscard]] const void* ids() const { return column(layout_->width); }
  [[nodiscard]] Id id(std::size_t i) const {
    return ref_.is_narrow() ? static_cast<const std::uint32_t*>(ids())[i]
                            : static_cast<const Id*>(ids())[i];
  }

  void copy_row(std::size_t i, double* row) const {
    for (std::size_t c = 0; c < layout_->width; ++c) row[c] = column(c)[i];
    row[layout_->width] = id_word(id(i));
  }
  void append_to(Bucket& bucket) const;

 private:
  const Layout* layout_ = nullptr;
  const std::byte* bytes_ = nullptr;
  Ref ref_;
};

bool has_narrow_ids(Rows rows);

/// Writes the leaf that `ref` describes into its page, all but the parent.
void write_leaf(const Layout& layout, Page& page, Ref ref, Rows rows);

/// The leaves of a page, as far as their headers make sense.
std::vector<Ref> leaves_of(const Layout& layout, const Page& page, PageNumber number);

}  // namespace quadrille::detail
