// The vector steps that both the kernel tables and the plane's traversals are made of. Like every
// Highway header, it is included once for each instruction set.
#if defined(QUADRILLE_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef QUADRILLE_LANES_INL
#undef QUADRILLE_LANES_INL
#else
#define QUADRILLE_LANES_INL
#endif

#include "engine/query/kernels.hpp"

#include <hwy/highway.h>

#include <array>
#include <numbers>
#include <type_traits>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace quadrille::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Wide = hn::CappedTag<double, 8>;
using Quad = hn::CappedTag<double, 4>;

/// `Dimensions` is 0 in the general kernels.
template <std::size_t Dimensions>
HWY_INLINE std::size_t axes(const Columns& boxes) {
  return Dimensions != 0 ? Dimensions : boxes.dimensions;
}

template <class Tag, class Mask>
HWY_INLINE std::uint64_t bits_of(Tag tag, Mask mask) {
  std::uint8_t bytes[8];
  hn::StoreMaskBits(tag, mask, bytes);
  return bytes[0];
}

/// Gathers `test(i)`, the mask of the lanes from i on, over `size` items.
template <class Test>
HWY_INLINE LeafMask mask_where(std::size_t size, Test test) {
  const Wide tag;
  LeafMask mask{};
  for (std::size_t start = 0; start < size; start += 64) {
    const std::size_t count = HWY_MIN(size - start, 64);
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag))
      word |= bits_of(tag, test(start + i)) << i;
    mask[start / 64] = word & ~std::uint64_t{0} >> (64 - count);
  }
  return mask;
}

/// The same for a node's children, where `test(i)` gives the bits of the touched and the covered.
template <class Test>
HWY_INLINE Verdict verdict_where(std::size_t size, Test test) {
  auto [touched, covered] = test(0);
  for (std::size_t i = hn::Lanes(Quad()); i < size; i += hn::Lanes(Quad())) {
    const auto more = test(i);
    touched |= more.first << i;
    covered |= more.second << i;
  }
  touched &= (1U << size) - 1;
  return {static_cast<unsigned>(touched), static_cast<unsigned>(touched & covered)};
}

/// Whether the boxes from i on meet [low, high] on an axis.
template <class Tag>
HWY_INLINE auto meets(Tag tag, const Columns& boxes, std::size_t i, std::size_t axis, double low,
                      double high) {
  const std::size_t at = axis * boxes.size + i;
  return hn::And(hn::Le(hn::LoadU(tag, boxes.min + at), hn::Set(tag, high)),
                 hn::Ge(hn::LoadU(tag, boxes.max + at), hn::Set(tag, low)));
}

template <class Tag>
HWY_INLINE auto lies_in(Tag tag, const Columns& boxes, std::size_t i, std::size_t axis, double low,
                        double high) {
  return meets(tag, {boxes.max, boxes.min, boxes.size, boxes.dimensions}, i, axis, low, high);
}

enum class Reach { nearest, farthest, point };

/// How far `x` is from the nearest or farthest value in [min, max].
template <Reach To, class Tag, class Vector>
HWY_INLINE Vector gap(Tag tag, Vector min, Vector max, Vector x) {
  if constexpr (To == Reach::point) return hn::Abs(hn::Sub(min, x));
  if constexpr (To == Reach::farthest) return hn::Max(hn::Sub(x, min), hn::Sub(max, x));
  return hn::Max(hn::Max(hn::Sub(min, x), hn::Sub(x, max)), hn::Zero(tag));
}

/// Rounding never reverses an order, so these bound the computed keys of a box's points exactly.
template <std::size_t Dimensions>
struct Planar {
  template <Reach To, class Tag>
  static HWY_INLINE auto keys(Tag tag, const Columns& boxes, std::size_t i, const double* point) {
    auto sum = hn::Zero(tag);
    for (std::size_t axis = 0; axis < axes<Dimensions>(boxes); ++axis) {
      const std::size_t at = axis * boxes.size + i;
      const auto side = gap<To>(tag, hn::LoadU(tag, boxes.min + at), hn::LoadU(tag, boxes.max + at),
                                hn::Set(tag, point[axis]));
      sum = axis == 0 ? hn::Mul(side, side) : hn::Add(sum, hn::Mul(side, side));
    }
    return sum;
  }
};

/// The sine of up to 90 degrees from Taylor's series, which at this degree is low by under 6e-8.
template <class Tag, class Vector>
HWY_INLINE Vector low_sine(Tag tag, Vector degrees, double scale) {
  const auto x = hn::Mul(degrees, hn::Set(tag, scale * std::numbers::pi / 180));
  const auto x2 = hn::Mul(x, x);
  const auto x4 = hn::Mul(x2, x2);
  const auto pair = [&](double a, double b)
                        HWY_ATTR { return hn::MulAdd(x2, hn::Set(tag, b), hn::Set(tag, a)); };
  const auto tail =
      hn::MulAdd(x4, pair(1.0 / 362880, -1.0 / 39916800), pair(1.0 / 120, -1.0 / 5040));
  return hn::Mul(x, hn::MulAdd(x4, tail, pair(1, -1.0 / 6)));
}

/// sin²(Δφ/2) + cos φ cos φ' sin²(Δλ/2), with each factor at its extreme over the box.
struct Sphere {
  template <Reach To, class Tag>
  static HWY_INLINE auto keys(Tag tag, const Columns& boxes, std::size_t i, const double* point) {
    constexpr Reach opposite = To == Reach::point     ? Reach::point
                               : To == Reach::nearest ? Reach::farthest
                                                      : Reach::nearest;
    const auto longitude = hn::Set(tag, point[0]);
    const auto west = hn::LoadU(tag, boxes.min + i);
    const auto east = hn::LoadU(tag, boxes.max + i);
    const auto south = hn::LoadU(tag, boxes.min + boxes.size + i);
    const auto north = hn::LoadU(tag, boxes.max + boxes.size + i);

    auto across = hn::Min(gap<To>(tag, west, east, longitude),
                          hn::Sub(hn::Set(tag, 360), gap<opposite>(tag, west, east, longitude)));
    if constexpr (To == Reach::farthest) across = hn::Min(across, hn::Set(tag, 180));
    // A record may cross the antimeridian, and so be anywhere.
    if constexpr (To == Reach::nearest) across = hn::IfThenZeroElse(hn::Gt(west, east), across);

    const auto along = low_sine(tag, gap<To>(tag, south, north, hn::Set(tag, point[1])), 0.5);
    const auto from_pole =
        hn::Sub(hn::Set(tag, 90), gap<opposite>(tag, south, north, hn::Zero(tag)));
    const auto cosines = hn::Mul(low_sine(tag, from_pole, 1), hn::Set(tag, point[2]));
    across = low_sine(tag, across, 0.5);
    auto key = hn::MulAdd(hn::Mul(across, across), cosines, hn::Mul(along, along));
    if constexpr (To != Reach::point) {
      key = hn::IfThenElse(hn::Gt(south, north), hn::Set(tag, infinity), key);  // An empty slot.
    }
    return key;
  }
};

template <class Space, Reach To>
void store_keys(const Columns& columns, const double* HWY_RESTRICT point,
                double* HWY_RESTRICT keys) {
  const std::conditional_t<To == Reach::point, Wide, Quad> tag;
  const Columns boxes = columns;
  for (std::size_t i = 0; i < boxes.size; i += hn::Lanes(tag)) {
    hn::StoreU(Space::template keys<To>(tag, boxes, i, point), tag, keys + i);
  }
}

template <class Space>
Verdict classify_by_keys(const Columns& children, const double* point, Shell shell) {
  const Quad tag;
  return verdict_where(children.size, [&](std::size_t i) HWY_ATTR {
    const auto nearest = Space::template keys<Reach::nearest>(tag, children, i, point);
    const auto farthest = Space::template keys<Reach::farthest>(tag, children, i, point);
    return std::pair(bits_of(tag, hn::Le(nearest, hn::Set(tag, shell.ceiling))),
                     bits_of(tag, hn::Le(farthest, hn::Set(tag, shell.floor))));
  });
}

inline LeafMask at_most(const double* keys, std::size_t size, double bound) {
  const Wide tag;
  return mask_where(size, [&](std::size_t i) HWY_ATTR {
    return hn::Le(hn::LoadU(tag, keys + i), hn::Set(tag, bound));
  });
}

using Ids = hn::RebindToUnsigned<Wide>;

template <class Stored>
HWY_INLINE auto load_ids(const Stored* ids) {
  if constexpr (sizeof(Stored) == sizeof(Id)) {
    return hn::LoadU(Ids(), ids);
  } else {
    return hn::PromoteTo(Ids(), hn::LoadU(hn::Rebind<Stored, Ids>(), ids));
  }
}

/// Moves the chosen lanes to the front. Highway 1.0 does that through a table that each call builds
/// anew on the stack.
template <class Vector, class Mask>
HWY_INLINE Vector compress(Vector ids, Mask chosen) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX3_DL
  return {_mm512_maskz_compress_epi64(chosen.raw, ids.raw)};
#elif HWY_TARGET == HWY_AVX2
  // For each mask, the 32-bit halves of its lanes.
  static constexpr auto orders = [] {
    std::array<std::array<std::uint32_t, 8>, 16> table{};
    for (std::uint32_t mask = 0; mask < 16; ++mask) {
      for (std::uint32_t half = 0, next = 0; half < 8; ++half) {
        if ((mask >> half / 2 & 1) != 0) table[mask][next++] = half;
      }
    }
    return table;
  }();
  const auto order = hn::LoadU(hn::Full256<std::uint32_t>(), orders[bits_of(Ids(), chosen)].data());
  return {_mm256_permutevar8x32_epi32(ids.raw, order.raw)};
#else
  return hn::Compress(ids, chosen);
#endif
}

template <class Stored>
HWY_INLINE std::size_t copy_from(const Stored* ids, std::size_t size, Id* out) {
  for (std::size_t i = 0; i < size; i += hn::Lanes(Ids()))
    hn::StoreU(load_ids(ids + i), Ids(), out + i);
  return size;
}

inline std::size_t copy_ids(const Leaf& leaf, Id* out) {
  return leaf.ref().is_narrow()
             ? copy_from(static_cast<const std::uint32_t*>(leaf.ids()), leaf.size(), out)
             : copy_from(static_cast<const Id*>(leaf.ids()), leaf.size(), out);
}

}  // namespace quadrille::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
