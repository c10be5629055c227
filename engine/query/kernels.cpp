// Highway compiles this file once for each instruction set, by including it again.

#include "engine/query/kernels.hpp"

#include "engine/geometry/vector_targets.hpp"

#include <quadrille/version.hpp>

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
