// Highway compiles this file once for each instruction set, by including it again.

#include "engine/query/kernels.hpp"

#include <quadrille/version.hpp>

#include <numbers>
#include <utility>

// CPUs without AVX2 are rare enough to share the portable code.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/query/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace quadrille::detail::HWY_NAMESPACE {
namespace {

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

template <std::size_t Dimensions>
Verdict classify(const Columns& children, const double* low, const double* high) {
  const Quad tag;
  return verdict_where(children.size, [&](std::size_t i) HWY_ATTR {
    auto touches = hn::FirstN(tag, hn::Lanes(tag));
    auto covers = touches;
    for (std::size_t axis = 0; axis < axes<Dimensions>(children); ++axis) {
      const auto min = hn::LoadU(tag, children.min + axis * children.size + i);
      const auto max = hn::LoadU(tag, children.max + axis * children.size + i);
      const auto from = hn::Set(tag, low[axis]);
      const auto to = hn::Set(tag, high[axis]);
      touches = hn::And(touches, hn::And(hn::Le(min, to), hn::Ge(max, from)));
      covers = hn::And(covers, hn::And(hn::Ge(min, from), hn::Le(max, to)));
    }
    return std::pair(bits_of(tag, touches), bits_of(tag, covers));
  });
}

template <std::size_t Dimensions>
LeafMask overlapping(const Columns& columns, const double* low, const double* high) {
  const Wide tag;
  const Columns boxes = columns;
  return mask_where(boxes.size, [&](std::size_t i) HWY_ATTR {
    const auto on = [&](std::size_t axis) HWY_ATTR {
      const std::size_t at = axis * boxes.size + i;
      return hn::And(hn::Le(hn::LoadU(tag, boxes.min + at), hn::Set(tag, high[axis])),
                     hn::Ge(hn::LoadU(tag, boxes.max + at), hn::Set(tag, low[axis])));
    };
    auto overlaps = on(0);
    for (std::size_t axis = 1; axis < axes<Dimensions>(boxes); ++axis)
      overlaps = hn::And(overlaps, on(axis));
    return overlaps;
  });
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

template <class Space, Reach To>
ShellMasks sift(const Columns& columns, const double* point, Shell shell) {
  const Wide tag;
  const Columns records = columns;
  const auto up_to = [&](std::size_t i, double bound) HWY_ATTR {
    return hn::Le(Space::template keys<To>(tag, records, i, point), hn::Set(tag, bound));
  };
  auto any_doubt = hn::FirstN(tag, 0);
  ShellMasks masks{};
  masks.within = mask_where(records.size, [&](std::size_t i) HWY_ATTR {
    const auto within = up_to(i, shell.floor);
    any_doubt = hn::Or(any_doubt, hn::AndNot(within, up_to(i, shell.ceiling)));
    return within;
  });
  if (hn::AllFalse(tag, any_doubt)) return masks;
  masks.doubtful = mask_where(records.size, [&](std::size_t i) HWY_ATTR {
    return hn::AndNot(up_to(i, shell.floor), up_to(i, shell.ceiling));
  });
  return masks;
}

template <class Space>
constexpr KeyKernels key_table{store_keys<Space, Reach::nearest>, store_keys<Space, Reach::point>,
                               classify_by_keys<Space>, sift<Space, Reach::nearest>,
                               sift<Space, Reach::point>};

LeafMask at_most(const double* keys, std::size_t size, double bound) {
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

double bound_kth(const double* keys, std::size_t size, std::size_t k) {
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

template <class Stored>
HWY_INLINE std::size_t copy_from(const Stored* ids, std::size_t size, Id* out) {
  for (std::size_t i = 0; i < size; i += hn::Lanes(Ids()))
    hn::StoreU(load_ids(ids + i), Ids(), out + i);
  return size;
}

template <class Stored>
HWY_INLINE std::size_t select_from(const Stored* ids, const LeafMask& mask, Id* out) {
  const Ids tag;
  std::size_t count = 0;
  for (std::size_t word = 0; word < mask.size(); ++word) {
    const Stored* next = ids + 64 * word;
    for (std::uint64_t rest = mask[word]; rest != 0;
         rest >>= hn::Lanes(tag), next += hn::Lanes(tag)) {
      const std::uint64_t bits = rest & ((1U << hn::Lanes(tag)) - 1);
      const auto chosen = hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(&bits));
      hn::StoreU(hn::Compress(load_ids(next), chosen), tag, out + count);
      count += hwy::PopCount(bits);
    }
  }
  return count;
}

std::size_t copy_ids(const Leaf& leaf, Id* out) {
  return leaf.ref().is_narrow()
             ? copy_from(static_cast<const std::uint32_t*>(leaf.ids()), leaf.size(), out)
             : copy_from(static_cast<const Id*>(leaf.ids()), leaf.size(), out);
}

std::size_t select_ids(const Leaf& leaf, const LeafMask& mask, Id* out) {
  return leaf.ref().is_narrow()
             ? select_from(static_cast<const std::uint32_t*>(leaf.ids()), mask, out)
             : select_from(static_cast<const Id*>(leaf.ids()), mask, out);
}

template <std::size_t Dimensions>
constexpr Kernels table{classify<Dimensions>,
                        overlapping<Dimensions>,
                        key_table<Planar<Dimensions>>,
                        key_table<Sphere>,
                        at_most,
                        bound_kth,
                        copy_ids,
                        select_ids};

const Kernels* choose_table(std::size_t dimensions) {
  return dimensions == 2 ? &table<2> : dimensions == 3 ? &table<3> : &table<0>;
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace
}  // namespace quadrille::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quadrille::detail {

HWY_EXPORT(choose_table);
HWY_EXPORT(target_name);

const Kernels& kernels_for(std::size_t dimensions) {
  return *HWY_DYNAMIC_DISPATCH(choose_table)(dimensions);
}

std::string_view kernel_target() noexcept { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace quadrille::detail

std::string_view quadrille::instruction_set() noexcept { return detail::kernel_target(); }
#endif
