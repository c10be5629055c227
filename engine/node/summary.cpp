#include "engine/node/summary.hpp"

namespace quadrille::detail {

Summary summarize(const Layout& layout, Rows rows) {
  if (layout.is_raster()) return {.count = rows.size()};
  Summary summary;
  if (layout.boxes) {
    for (std::size_t i = 0; i < rows.size(); ++i) summary.add(layout, rows[i]);
    return summary;
  }
  // The same for points, with a width that the compiler knows: every loaded row passes here.
  summary.count = rows.size();
  rows.typed([&]<std::size_t Stride>(std::span<std::array<double, Stride>> points) {
    std::array<double, Stride - 1> min;
    std::array<double, Stride - 1> max;
    min.fill(infinity);
    max.fill(-infinity);
    for (const auto& point : points) {
      for (std::size_t axis = 0; axis < Stride - 1; ++axis) {
        min[axis] = std::min(min[axis], point[axis]);
        max[axis] = std::max(max[axis], point[axis]);
      }
    }
    std::ranges::copy(min, summary.min.begin());
    std::ranges::copy(max, summary.max.begin());
  });
  return summary;
}

}  // namespace quadrille::detail
