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

/// Deals the keys into groups, and ranks the groups' minima without a branch. The k-th least of
/// those has k keys at or below it.
template <std::size_t Groups>
double kth_of_minima(const double* keys, std::size_t size, std::size_t k) {
  const Wide tag;
  const auto none = hn::Set(tag, infinity);
  alignas(64) double minima[Groups];
  for (std::size_t group = 0; group < Groups; group += hn::Lanes(tag)) {
    auto least = none;
    for (std::size_t i = group; i < size; i += Groups) {
      least =
          hn::Min(least, hn::IfThenElse(hn::FirstN(tag, size - i), hn::LoadU(tag, keys + i), none));
    }
    hn::Store(least, tag, minima + group);
  }
  const hn::RebindToSigned<Wide> counts;
  auto bound = none;
  for (std::size_t group = 0; group < Groups; group += hn::Lanes(tag)) {
    const auto candidates = hn::Load(tag, minima + group);
    auto wanted = hn::Set(counts, static_cast<std::int64_t>(k));
    for (std::size_t other = 0; other < (k > 1 ? Groups : 0); ++other) {
      const auto below = hn::Le(hn::Set(tag, minima[other]), candidates);
      wanted = hn::Add(wanted, hn::VecFromMask(counts, hn::RebindMask(counts, below)));
    }
    const auto enough = hn::RebindMask(tag, hn::Lt(wanted, hn::Set(counts, k > 1 ? 1 : 2)));
    bound = hn::Min(bound, hn::IfThenElse(enough, candidates, none));
  }
  return hn::GetLane(hn::MinOfLanes(tag, bound));
}

inline double bound_kth(const double* keys, std::size_t size, std::size_t k) {
  if (k >= size || k > 28) return infinity;
  if (k == 1) return kth_of_minima<8>(keys, size, k);
  return k <= 6 ? kth_of_minima<16>(keys, size, k) : kth_of_minima<32>(keys, size, k);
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

/// Moves the chosen lanes to the front. Highway 1.0 does that through a table that it builds anew
/// on the stack, even where there is an instruction for it.
template <class Vector, class Mask>
HWY_INLINE Vector compress(Vector ids, Mask chosen) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX3_DL
  return {_mm512_maskz_compress_epi64(chosen.raw, ids.raw)};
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
