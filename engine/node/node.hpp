// The node of every kind of tree. With d dimensions and s slots, in 8-byte words:
//
//   | least bounds | greatest bounds | children | split | header | counts | own words |
//     d columns of s  d columns of s    s Refs     d       2        s        1 or 2
//
// The children lie between the two things that a query may choose them by.
// An empty slot has count 0 and bounds from +inf to -inf.
// A node page is an array of nodes, and its trailer counts those in use.
#pragma once

#include "engine/node/layout.hpp"
#include "engine/node/summary.hpp"

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace quadrille::detail {

enum class Role : std::uint8_t {
  unused,
  grid,   ///< Splits a cell of the grid at its centre.
  pivot,  ///< Splits at a record's position.
  pile,   ///< Splits on one bit of the id; `split` is the position that its records share.
};

struct NodeHeader {
  Ref parent;
  std::uint8_t parent_index;  ///< The slot in the parent, or a root's layer.
  Role role;
  std::uint8_t axis;  ///< That a binary node splits.
  std::uint8_t zero;
  std::int16_t exponent;  ///< Of a grid node's cell, or of the bit that a pile node tests.
  std::uint16_t stale;    ///< The slots whose summaries are out of date. None, in the file.
};
static_assert(sizeof(NodeHeader) == node_header_size);

/// All that makes a node, apart from its children.
struct NodeShape {
  Role role = Role::unused;
  int exponent = 0;
  std::size_t axis = 0;
  Position split{};
  Id id_prefix = 0;
};

/// The child towards `position`. A point on a split line goes high, and axis 0 gives the most
/// significant bit, so children lie in Z-order.
inline std::size_t child_towards(const Layout& layout, const double* split, std::size_t axis,
                                 const double* position) {
  if (layout.is_binary()) return position[axis] >= split[axis] ? 1 : 0;
  if (layout.dimensions == 2)
    return (position[0] >= split[0] ? 2 : 0) | (position[1] >= split[1] ? 1 : 0);
  std::size_t child = 0;
  for (std::size_t a = 0; a < layout.dimensions; ++a) {
    child = child << 1 | (position[a] >= split[a] ? 1 : 0);
  }
  return child;
}

template <class Byte>
class BasicNode {
  template <class T>
  using Field = std::conditional_t<std::is_const_v<Byte>, const T, T>;

 public:
  BasicNode(const Layout& layout, Byte* bytes) : layout_(&layout), bytes_(bytes) {}

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] Byte* bytes() const { return bytes_; }

  [[nodiscard]] Columns bounds() const {
    const std::size_t column_words = layout_->dimensions * layout_->slots;
    return {at<double>(0), at<double>(0) + column_words, layout_->slots, layout_->dimensions};
  }
  [[nodiscard]] std::span<Field<Ref>> children() const {
    return {at<Ref>(layout_->children_offset()), layout_->slots};
  }
  [[nodiscard]] Field<Ref>& child(std::size_t slot) const { return children()[slot]; }
  [[nodiscard]] Field<std::uint64_t>& count(std::size_t slot) const {
    return at<std::uint64_t>(layout_->counts_offset())[slot];
  }
  [[nodiscard]] Field<double>* split() const { return at<double>(layout_->split_offset()); }
  [[nodiscard]] Field<NodeHeader>& header() const {
    return *at<NodeHeader>(layout_->header_offset());
  }
  [[nodiscard]] Slot parent() const { return {header().parent, header().parent_index}; }

  // The own words mean what the node's role needs.

  /// Pile: the bits above the tested one, which all of its ids share.
  [[nodiscard]] Field<Id>& id_prefix() const { return *at<Id>(layout_->words_offset()); }

  /// Pivot: the puts and erases that have passed through since it was built.
  [[nodiscard]] Field<std::uint64_t>& changes() const {
    return *at<std::uint64_t>(layout_->words_offset());
  }

  /// Grid, in a skip quadtree: the nodes of the same cell one layer denser and sparser.
  [[nodiscard]] Field<Ref>& down() const { return at<Ref>(layout_->words_offset())[0]; }
  [[nodiscard]] Field<Ref>& up() const { return at<Ref>(layout_->words_offset())[1]; }

  /// Of a branch that may not have been verified: the axis that it splits, or 0 if it splits all.
  [[nodiscard]] std::size_t axis() const {
    return layout_->is_binary() ? header().axis % max_dimensions : 0;
  }

  /// Of a branch: the slot in which a record at `position` belongs.
  [[nodiscard]] std::size_t slot_for(const double* position) const {
    if (layout_->has_pivots() && layout_->coincide(position, split())) return layout_->pivot_slot();
    return child_towards(*layout_, split(), axis(), position);
  }

  /// Of a pile: the slot in which `id` belongs, and the least id that a slot can hold.
  [[nodiscard]] std::size_t slot_for(Id id) const { return id >> header().exponent & 1; }
  [[nodiscard]] Id least_id(std::size_t slot) const {
    return id_prefix() | Id{slot & 1} << (header().exponent & 63);
  }

  [[nodiscard]] Summary summary(std::size_t slot) const {
    Summary result;
    add_to(result, slot);
    return result;
  }
  [[nodiscard]] Summary total() const {
    Summary result;
    for (std::size_t slot = 0; slot < layout_->slots; ++slot) add_to(result, slot);
    return result;
  }

  void set_summary(std::size_t slot, const Summary& summary) const {
    count(slot) = summary.count;
    for (std::size_t axis = 0; axis < layout_->dimensions; ++axis) {
      at<double>(0)[axis * layout_->slots + slot] = summary.min[axis];
      at<double>(0)[(layout_->dimensions + axis) * layout_->slots + slot] = summary.max[axis];
    }
  }
  void set_parent(Slot slot) const {
    header().parent = slot.node;
    header().parent_index = static_cast<std::uint8_t>(slot.index);
  }

 private:
  template <class T>
  [[nodiscard]] Field<T>* at(std::size_t offset) const {
    return reinterpret_cast<Field<T>*>(bytes_ + offset);
  }

  void add_to(Summary& summary, std::size_t slot) const {
    const Columns columns = bounds();
    summary.count += count(slot);
    for (std::size_t axis = 0; axis < layout_->dimensions; ++axis) {
      summary.widen(axis, columns.low(axis, slot), columns.high(axis, slot));
    }
  }

  const Layout* layout_;
  Byte* bytes_;
};

using Node = BasicNode<const std::byte>;
using MutableNode = BasicNode<std::byte>;

}  // namespace quadrille::detail
