// An index's queries by distance.

#include "engine/api/neighbors.hpp"

#include "engine/access.hpp"
#include "engine/query/best_first.hpp"
#include "engine/query/nearest.hpp"
#include "engine/query/region_scan.hpp"

#include <exception>

namespace quadrille::detail {

/// A best-first search that passes its records through the user's filter.
class DistanceWalk {
 public:
  DistanceWalk(const std::shared_ptr<OpenIndex>& index, std::span<const double> point,
               const NearestOptions& options)
      : query_(index), filter_(options.filter) {
    const Arguments arguments = index->arguments();
    const Position position = arguments.position(point, "the point");
    arguments.check_distance(options.max_distance, "the greatest distance");
    if (options.region) region_ = make_region_test(arguments, *options.region);
    search_ = BestFirst::start(index->tree(), position, options.max_distance,
                               region_ ? *region_ : everything());
    Access::bind(hit_, *index);
  }

  /// A step that throws may have dropped a subtree, so the same error ends every later one.
  std::optional<Neighbor> next() {
    if (failure_) std::rethrow_exception(failure_);
    try {
      return next_passing();
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
  }

 private:
  std::optional<Neighbor> next_passing() {
    while (true) {
      query_.resume();
      RowBuffer row;
      const std::optional<Neighbor> neighbor = search_->next(filter_ ? row.data() : nullptr);
      if (!neighbor || !filter_) return neighbor;
      const Layout& layout = query_.index().descriptor().layout;
      set_entry(hit_, {row.data(), layout.stride()}, layout.dimensions);
      const bool passes = filter_(hit_);
      query_.resume();
      if (passes) return neighbor;
    }
  }

  Interleaved query_;
  std::function<bool(const Hit&)> filter_;
  std::unique_ptr<RegionTest> region_;
  std::unique_ptr<BestFirst> search_;
  Hit hit_;
  std::exception_ptr failure_;
};

void nearest_with(const std::shared_ptr<OpenIndex>& index, std::span<const double> point,
                  std::size_t k, const NearestOptions& options, std::vector<Neighbor>& neighbors) {
  if (!options.filter && !options.region) {
    const Arguments arguments = index->arguments();
    const Position position = arguments.position(point, "the point");
    arguments.check_distance(options.max_distance, "the greatest distance");
    find_nearest(index->tree(), position, k, options.max_distance, neighbors);
    return;
  }
  DistanceWalk walk(index, point, options);
  for (neighbors.clear(); neighbors.size() < k;) {
    const std::optional<Neighbor> next = walk.next();
    if (!next) return;
    neighbors.push_back(*next);
  }
}

}  // namespace quadrille::detail

namespace quadrille {

std::optional<Neighbor> NeighborRange::next() { return detail::Access::required(walk_)->next(); }

void Index::nearest(const Point& point, std::size_t k, std::vector<Neighbor>& neighbors) const {
  static const NearestOptions unrestricted;
  nearest(point, k, neighbors, unrestricted);
}

void Index::nearest(const Point& point, std::size_t k, std::vector<Neighbor>& neighbors,
                    const NearestOptions& options) const {
  detail::nearest_with(detail::Access::state(*this), point, k, options, neighbors);
}

std::vector<Neighbor> Index::nearest(const Point& point, std::size_t k,
                                     const NearestOptions& options) const {
  std::vector<Neighbor> neighbors;
  nearest(point, k, neighbors, options);
  return neighbors;
}

NeighborRange Index::by_distance(const Point& point, const NearestOptions& options) const {
  NeighborRange range;
  range.walk_ =
      std::make_shared<detail::DistanceWalk>(detail::Access::state(*this), point, options);
  return range;
}

}  // namespace quadrille
