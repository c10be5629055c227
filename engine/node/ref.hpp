#pragma once

#include "storage/page.hpp"

#include <cstddef>
#include <cstdint>

namespace quadrille::detail {

using storage::IndexNumber;
using storage::Page;
using storage::PageNumber;
using storage::PageType;

/// Where a node or a leaf is, in one word:
///
///   63         32 31      16 15      4     3       2     1    0
///   | page       | records  | offset  | narrow | draft | type |
///
/// A leaf's reference says how long it is, so that it can be prefetched unseen. A draft lives in an
/// editor's memory, has its serial number for a page, and never reaches the file.
class Ref {
 public:
  enum class Type : std::uint8_t { empty, branch, leaf, pile };

  constexpr Ref() = default;

  static constexpr Ref node(Type type, PageNumber page, std::size_t offset) {
    return Ref(std::uint64_t{static_cast<std::uint32_t>(page)} << 32 | offset << 4 |
               static_cast<std::uint64_t>(type));
  }
  static constexpr Ref leaf(PageNumber page, std::size_t offset, std::size_t records, bool narrow) {
    return Ref(node(Type::leaf, page, offset).bits_ | records << 16 | (narrow ? narrow_bit : 0));
  }
  static constexpr Ref draft(Type type, std::size_t serial) {
    return Ref(serial << 32 | draft_bit | static_cast<std::uint64_t>(type));
  }

  [[nodiscard]] constexpr Type type() const { return static_cast<Type>(bits_ & 3); }
  [[nodiscard]] constexpr bool is_empty() const { return type() == Type::empty; }
  [[nodiscard]] constexpr bool is_leaf() const { return type() == Type::leaf; }

  /// A node that divides space.
  [[nodiscard]] constexpr bool is_branch() const { return type() == Type::branch; }

  /// A node that divides coincident records by id.
  [[nodiscard]] constexpr bool is_pile() const { return type() == Type::pile; }
  [[nodiscard]] constexpr bool is_node() const { return (bits_ & 1) != 0; }
  [[nodiscard]] constexpr bool is_draft() const { return (bits_ & draft_bit) != 0; }

  /// Whether the leaf's ids take 32 bits each.
  [[nodiscard]] constexpr bool is_narrow() const { return (bits_ & narrow_bit) != 0; }

  [[nodiscard]] constexpr PageNumber page() const { return static_cast<PageNumber>(bits_ >> 32); }
  [[nodiscard]] constexpr std::size_t serial() const { return bits_ >> 32; }
  [[nodiscard]] constexpr std::size_t offset() const { return bits_ >> 4 & 0xfff; }
  [[nodiscard]] constexpr std::size_t records() const { return bits_ >> 16 & 0xffff; }

  friend constexpr bool operator==(Ref, Ref) = default;

 private:
  static constexpr std::uint64_t draft_bit = 4;
  static constexpr std::uint64_t narrow_bit = 8;

  explicit constexpr Ref(std::uint64_t bits) : bits_(bits) {}

  std::uint64_t bits_ = 0;
};

/// A place that holds a reference: a child of a node or, with no node, the root of a layer.
struct Slot {
  Ref node;
  std::size_t index = 0;

  static Slot root(std::size_t layer = 0) { return {Ref(), layer}; }
  [[nodiscard]] bool is_root() const { return node.is_empty(); }

  friend bool operator==(const Slot&, const Slot&) = default;
};

}  // namespace quadrille::detail
