// The loops over a node's children and a leaf's records, compiled for each instruction set and for
// 2, 3 and any number of dimensions. A query picks its table once.
//
// Kernels read whole vectors, so up to 56 bytes past a column; the page layout allows for that.
#pragma once

#include "engine/node/leaf.hpp"
#include "engine/node/summary.hpp"

#include <array>
#include <bit>
#include <cstdint>

namespace quadrille::detail {

/// One bit for each record of a leaf.
using LeafMask = std::array<std::uint64_t, (max_capacity + 63) / 64>;

/// Room for one value for each record of a leaf, and for whole vectors beyond them.
inline constexpr std::size_t padded_capacity = 192;
static_assert(padded_capacity >= max_capacity + 8 && padded_capacity % 32 == 0);

/// What a region makes of a node's children, one bit for each. The covered are also touched.
struct Verdict {
  unsigned touched = 0;
  unsigned covered = 0;
};

/// A closed box.
struct Extent {
  Position low;
  Position high;
};

/// Keys up to the floor are certainly within some distance, and those over the ceiling are not.
struct Shell {
  double floor;
  double ceiling;
};

struct ShellMasks {
  LeafMask within;
  LeafMask doubtful;
};

/// A *key* orders boxes by distance from a point, and is cheaper than the distance. These kernels
/// take the point, and for the sphere the cosine of its latitude after it.
struct KeyKernels {
  /// For each box, at most the key of anything in it.
  void (*of_boxes)(const Columns& boxes, const double* point, double* keys);
  void (*of_points)(const Columns& points, const double* point, double* keys);

  Verdict (*classify)(const Columns& children, const double* point, Shell shell);
  ShellMasks (*sift_boxes)(const Columns& boxes, const double* point, Shell shell);
  ShellMasks (*sift_points)(const Columns& points, const double* point, Shell shell);
};

struct Kernels {
  Verdict (*classify)(const Columns& children, const double* low, const double* high);

  /// The boxes with `min <= high` and `max >= low` on every axis.
  LeafMask (*overlapping)(const Columns& boxes, const double* low, const double* high);

  /// Squared distances, summed from axis 0 exactly as scalar code would.
  KeyKernels planar;

  /// Haversines of great-circle angles, low by at most `sphere_key_error` of themselves.
  KeyKernels sphere;

  LeafMask (*at_most)(const double* keys, std::size_t size, double bound);

  /// At least the k-th least key, and usually close. Infinite if `k` is too large to be worth it.

  double (*bound_kth)(const double* keys, std::size_t size, std::size_t k);

  /// These two return how many ids they mean, and may write 7 more.
  std::size_t (*copy_ids)(const Leaf& leaf, Id* ids);
  std::size_t (*select_ids)(const Leaf& leaf, const LeafMask& mask, Id* ids);
};

inline constexpr double sphere_key_error = 1e-6;

const Kernels& kernels_for(std::size_t dimensions);

template <class Visit>
void for_each_bit(const LeafMask& mask, Visit visit) {
  for (std::size_t word = 0; word < mask.size(); ++word) {
    for (std::uint64_t bits = mask[word]; bits != 0; bits &= bits - 1) {
      visit(word * 64 + static_cast<std::size_t>(std::countr_zero(bits)));
    }
  }
}

inline void set_bit(LeafMask& mask, std::size_t i) { mask[i / 64] |= std::uint64_t{1} << i % 64; }

/// The first `size` bits.
inline LeafMask full_mask(std::size_t size) {
  LeafMask mask{};
  for (std::size_t word = 0; word < size / 64; ++word) mask[word] = ~std::uint64_t{0};
  mask[size / 64] = (std::uint64_t{1} << size % 64) - 1;
  return mask;
}

}  // namespace quadrille::detail
