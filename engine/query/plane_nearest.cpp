// Highway compiles this file once for each instruction set, by including it again.

#include "engine/geometry/vector_targets.hpp"
#include "engine/query/nearest_search.hpp"
#include "engine/query/plane.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/query/plane_nearest.cpp"
#include <hwy/foreach_target.h>

#include "engine/query/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace quadrille::detail::HWY_NAMESPACE {
namespace {

/// A metric that calls the kernels of its `Space` by name rather than through their table.
template <class Metric, class Space>
class InlineMetric : public Metric {
 public:
  using Metric::Metric;

  static const Layout& layout() { return Quadtree::fixed; }

  void child_keys(const Columns& children, double* keys) const {
    store_keys<Space, Reach::nearest>(children, this->point(), keys);
  }
  void record_keys(const Columns& records, double* keys) const {
    store_keys<Space, Reach::point>(records, this->point(), keys);
  }
  static LeafMask at_most(const double* keys, std::size_t size, double bound) {
    return HWY_NAMESPACE::at_most(keys, size, bound);
  }
};

template <class Metric>
[[gnu::flatten, gnu::noinline]] void search_with(const StoredIndex& index, const Position& point,
                                                 Candidates& candidates) {
  const Metric metric(kernels_for(2), index.layout(), point);
  NearestSearch(index, metric, candidates).run(index.descriptor.root());
}

void search_quadtree(const StoredIndex& index, const Position& point, Candidates& candidates) {
  if (index.layout().geographic) {
    search_with<InlineMetric<SphereMetric, Sphere>>(index, point, candidates);
  } else {
    search_with<InlineMetric<PlanarMetric, Planar<2>>>(index, point, candidates);
  }
}

}  // namespace
}  // namespace quadrille::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quadrille::detail {

HWY_EXPORT(search_quadtree);

void nearest_in_quadtree(const StoredIndex& index, const Position& point, Candidates& candidates) {
  HWY_DYNAMIC_DISPATCH(search_quadtree)(index, point, candidates);
}

}  // namespace quadrille::detail
#endif
