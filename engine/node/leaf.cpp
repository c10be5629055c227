#include "engine/node/leaf.hpp"

namespace quadrille::detail {

Slot LeafHeader::parent() const {
  if (parent_page == PageNumber::none) return Slot::root(parent_place);
  const Ref::Type type = (flags & in_pile) != 0 ? Ref::Type::pile : Ref::Type::branch;
  return {Ref::node(type, parent_page, parent_place / 16U), parent_place % 16U};
}

void LeafHeader::set_parent(Slot slot) {
  parent_page = slot.node.page();
  parent_place = static_cast<std::uint16_t>(slot.node.offset() * 16 + slot.index);
  flags = static_cast<std::uint8_t>((flags & narrow) | (slot.node.is_pile() ? in_pile : 0));
}

void Leaf::append_to(Bucket& bucket) const {
  double* rows = bucket.extend(size());
  for (std::size_t i = 0; i < size(); ++i) copy_row(i, rows + i * layout_->stride());
}

bool has_narrow_ids(Rows rows) {
  Id bits = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) bits |= id_of(rows[i]);
  return bits >> 32 == 0;
}

void write_leaf(const Layout& layout, Page& page, Ref ref, Rows rows) {
  const std::size_t size = rows.size();
  *page.at<LeafHeader>(ref.offset()) = {PageNumber::none, 0, static_cast<std::uint8_t>(size),
                                        ref.is_narrow() ? LeafHeader::narrow : std::uint8_t{0}};
  auto* column = page.at<double>(ref.offset() + leaf_header_size);
  for (std::size_t c = 0; c < layout.width; ++c, column += size) {
    for (std::size_t i = 0; i < size; ++i) column[i] = rows[i][c];
  }
  if (ref.is_narrow()) {
    auto* ids = reinterpret_cast<std::uint32_t*>(column);
    for (std::size_t i = 0; i < size; ++i) ids[i] = static_cast<std::uint32_t>(id_of(rows[i]));
  } else {
    for (std::size_t i = 0; i < size; ++i) column[i] = rows[i].back();
  }
}

std::vector<Ref> leaves_of(const Layout& layout, const Page& page, PageNumber number) {
  std::vector<Ref> leaves;
  for (std::size_t offset = 0; leaves.size() < page.trailer.items;) {
    const LeafHeader& header = *page.at<LeafHeader>(offset);
    const bool narrow = (header.flags & LeafHeader::narrow) != 0;
    const Ref leaf = Ref::leaf(number, offset, header.records, narrow);
    if (!layout.holds_leaf(leaf)) break;
    leaves.push_back(leaf);
    offset += layout.leaf_size(leaf);
  }
  return leaves;
}

}  // namespace quadrille::detail
