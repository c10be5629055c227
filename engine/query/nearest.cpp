#include "engine/query/nearest.hpp"

#include "engine/query/nearest_search.hpp"
#include "engine/query/plane.hpp"

namespace quadrille::detail {

void find_nearest(const StoredIndex& index, const Position& point, std::size_t k,
                  double max_distance, std::vector<Neighbor>& neighbors) {
  Candidates candidates(neighbors, k, max_distance);
  if (k == 0) return;
  const Layout& layout = index.layout();
  if (Quadtree::suits(layout)) {
    nearest_in_quadtree(index, point, candidates);
  } else {
    with_metric(kernels_for(layout.dimensions), layout, point, [&](const auto& metric) {
      NearestSearch(index, metric, candidates).run(index.descriptor.root());
    });
  }
  candidates.finish();
}

}  // namespace quadrille::detail
