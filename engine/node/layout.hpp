#pragma once

#include "engine/node/ref.hpp"
#include "engine/node/rows.hpp"

#include <cstddef>

namespace quadrille::detail {

/// An octree's eight children and a pivot's records.
inline constexpr std::size_t max_slots = 9;

/// Leaves end this far into their page, so that a vector load that starts in one stays in the page.
inline constexpr std::size_t leaf_area = storage::page_size - 56;
inline constexpr std::size_t leaf_header_size = 8;
inline constexpr std::size_t node_header_size = 16;

/// The sizes and offsets of one index's nodes and leaves. node.hpp and leaf.hpp draw them.
struct Layout {
  std::size_t dimensions = 0;
  std::size_t width = 0;     ///< Coordinates in a record: twice `dimensions` for boxes.
  std::size_t capacity = 0;  ///< Of a leaf.
  std::size_t fan_out = 0;
  std::size_t slots = 0;  ///< `fan_out`, and one more if nodes own the records at their pivot.
  std::size_t children_at = 0;
  std::size_t split_at = 0;
  std::size_t node_size = 0;
  bool boxes = false;
  bool geographic = false;

  /// For points. A node ends in `own_words` that are for its kind to use.
  static constexpr Layout of_nodes(std::size_t dimensions, std::size_t fan_out, std::size_t slots,
                                   std::size_t own_words = 1) {
    Layout layout{
        .dimensions = dimensions, .width = dimensions, .fan_out = fan_out, .slots = slots};
    layout.children_at = 16 * dimensions * slots;
    layout.split_at = layout.children_at + 8 * slots;
    layout.node_size = layout.words_offset() + 8 * own_words;
    return layout;
  }

  /// A raster's records are runs of cells, each all in the word of an id.
  [[nodiscard]] bool is_raster() const { return width == 0; }
  [[nodiscard]] bool is_binary() const { return fan_out == 2; }
  [[nodiscard]] bool has_pivots() const { return slots > fan_out; }
  [[nodiscard]] std::size_t pivot_slot() const { return fan_out; }
  [[nodiscard]] std::size_t stride() const { return width + 1; }

  [[nodiscard]] std::size_t children_offset() const { return children_at; }
  [[nodiscard]] std::size_t split_offset() const { return split_at; }
  [[nodiscard]] constexpr std::size_t header_offset() const { return split_at + 8 * dimensions; }
  [[nodiscard]] constexpr std::size_t counts_offset() const {
    return header_offset() + node_header_size;
  }
  [[nodiscard]] constexpr std::size_t words_offset() const { return counts_offset() + 8 * slots; }
  [[nodiscard]] std::size_t nodes_per_page() const { return storage::page_body_size / node_size; }

  [[nodiscard]] std::size_t leaf_size(std::size_t records, bool narrow) const {
    return leaf_header_size + 8 * (records * width + (narrow ? (records + 1) / 2 : records));
  }
  [[nodiscard]] std::size_t leaf_size(Ref leaf) const {
    return leaf_size(leaf.records(), leaf.is_narrow());
  }

  /// Whether a stored reference stays within its page.
  [[nodiscard]] bool holds_node(Ref ref) const {
    return ref.offset() + node_size <= storage::page_body_size && ref.offset() % 8 == 0;
  }
  [[nodiscard]] bool holds_leaf(Ref ref) const {
    return ref.offset() + leaf_size(ref) <= leaf_area && ref.offset() % 8 == 0 &&
           ref.records() - 1 < capacity;
  }

  /// Where the trees place a record: a box goes by its centre.
  [[nodiscard]] double position(const double* row, std::size_t axis) const {
    return boxes ? row[axis] * 0.5 + row[dimensions + axis] * 0.5 : row[axis];
  }
  [[nodiscard]] Position position(Row row) const {
    Position result{};
    for (std::size_t axis = 0; axis < dimensions; ++axis) result[axis] = position(row.data(), axis);
    return result;
  }
  [[nodiscard]] bool coincide(const double* a, const double* b) const {
    return std::equal(a, a + dimensions, b);
  }
};

/// The most records of `width` coordinates that a leaf can hold.
constexpr std::size_t greatest_capacity(std::size_t width) {
  return (leaf_area - leaf_header_size) / (8 * (width + 1));
}

inline constexpr std::size_t max_capacity = greatest_capacity(2);

}  // namespace quadrille::detail
