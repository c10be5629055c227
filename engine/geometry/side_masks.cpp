// `Determinant`, a vector of points at a time. Highway compiles this file once for each target.
#include "engine/geometry/orientation.hpp"
#include "engine/geometry/vector_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/geometry/side_masks.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace quadrille::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Adds the bits of the points from `start` on that fill one vector.
template <class Tag>
HWY_INLINE void add_sides(Tag tag, const Line& line, const double* xs, const double* ys,
                          std::size_t start, SideMasks& masks) {
  const auto bits = [&](auto mask) HWY_ATTR {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(tag, mask, bytes.data());
    return std::uint64_t{bytes[0]} << start;
  };
  const auto x = hn::Sub(hn::LoadU(tag, xs + start), hn::Set(tag, line.from.x));
  const auto y = hn::Sub(hn::LoadU(tag, ys + start), hn::Set(tag, line.from.y));
  const auto first = hn::Mul(hn::Set(tag, line.to.x - line.from.x), y);
  const auto second = hn::Mul(hn::Set(tag, line.to.y - line.from.y), x);
  const auto error =
      hn::MulAdd(hn::Add(hn::Abs(first), hn::Abs(second)), hn::Set(tag, orientation_relative_error),
                 hn::Set(tag, orientation_absolute_error));
  masks.left |= bits(hn::Gt(first, second));
  masks.unsure |= bits(hn::Le(hn::Abs(hn::Sub(first, second)), error));
}

SideMasks side_masks_kernel(const Line& line, const double* xs, const double* ys,
                            std::size_t count) {
  const hn::CappedTag<double, 8> tag;
  const std::size_t lanes = hn::Lanes(tag);
  SideMasks masks;
  if (count < lanes) {
    for (std::size_t i = 0; i < count; ++i) {
      add_sides(hn::CappedTag<double, 1>(), line, xs, ys, i, masks);
    }
    return masks;
  }
  for (std::size_t i = 0; i + lanes < count; i += lanes) add_sides(tag, line, xs, ys, i, masks);
  add_sides(tag, line, xs, ys, count - lanes, masks);  // Overlaps, so as not to read past the end.
  return masks;
}

}  // namespace quadrille::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quadrille::detail {

HWY_EXPORT(side_masks_kernel);

SideMasks side_masks(const Line& line, const double* xs, const double* ys, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(side_masks_kernel)(line, xs, ys, count);
}

}  // namespace quadrille::detail
#endif
