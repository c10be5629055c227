// Highway compiles this file once for each instruction set, by including it again.

#include "engine/query/kernels.hpp"

#include "engine/geometry/vector_targets.hpp"

#include <quadrille/version.hpp>

#include <numbers>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/query/kernels.cpp"
#include <hwy/foreach_target.h>

#include "engine/query/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace quadrille::detail::HWY_NAMESPACE {
namespace {

template <std::size_t Dimensions>
Verdict classify(const Columns& children, const double* low, const double* high) {
  const Quad tag;
  return verdict_where(children.size, [&](std::size_t i) HWY_ATTR {
    auto touches = hn::FirstN(tag, hn::Lanes(tag));
    auto covers = touches;
    for (std::size_t axis = 0; axis < axes<Dimensions>(children); ++axis) {
      touches = hn::And(touches, meets(tag, children, i, axis, low[axis], high[axis]));
      covers = hn::And(covers, lies_in(tag, children, i, axis, low[axis], high[axis]));
    }
    return std::pair(bits_of(tag, touches), bits_of(tag, covers));
  });
}

template <std::size_t Dimensions>
LeafMask overlapping(const Columns& columns, const double* low, const double* high) {
  const Wide tag;
  const Columns boxes = columns;
  return mask_where(boxes.size, [&](std::size_t i) HWY_ATTR {
    const auto on = [&](std::size_t axis)
                        HWY_ATTR { return meets(tag, boxes, i, axis, low[axis], high[axis]); };
    auto overlaps = on(0);
    for (std::size_t axis = 1; axis < axes<Dimensions>(boxes); ++axis)
      overlaps = hn::And(overlaps, on(axis));
    return overlaps;
  });
}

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
      hn::StoreU(compress(load_ids(next), chosen), tag, out + count);
      count += hwy::PopCount(bits);
    }
  }
  return count;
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
