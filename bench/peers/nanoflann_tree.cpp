// nanoflann's k-d tree, in memory.
#include "bench/peers/peers.hpp"

#include <nanoflann.hpp>

namespace bench {
namespace {

template <int Dimensions>
struct Cloud {
  const double* coordinates;
  std::size_t size;

  [[nodiscard]] std::size_t kdtree_get_point_count() const { return size; }
  [[nodiscard]] double kdtree_get_pt(std::size_t row, std::size_t axis) const {
    return coordinates[row * Dimensions + axis];
  }
  template <class Bounds>
  bool kdtree_get_bbox(Bounds& /*bounds*/) const {
    return false;
  }
};

/// Keeps bare ids, unsorted, which is quicker than nanoflann's own radius results.
struct IdsWithin {
  double squared_radius;
  Ids& ids;

  [[nodiscard]] static bool full() { return true; }
  // NOLINTBEGIN(readability-identifier-naming): nanoflann calls these.
  [[nodiscard]] double worstDist() const { return squared_radius; }
  [[nodiscard]] bool addPoint(double /*squared_distance*/, Id id) const {
    ids.push_back(id);
    return true;
  }
  // NOLINTEND(readability-identifier-naming)
};

template <int Dimensions>
class NanoflannTree final : public Contender {
  // The unrolled metric pays from four dimensions on.
  using Metric =
      std::conditional_t<(Dimensions < 4), nanoflann::L2_Simple_Adaptor<double, Cloud<Dimensions>>,
                         nanoflann::L2_Adaptor<double, Cloud<Dimensions>>>;

 public:
  static Built build(const Dataset& data, std::size_t leaf_size) {
    Built built;
    built.seconds =
        seconds_of([&] { built.contender = std::make_unique<NanoflannTree>(data, leaf_size); });
    return built;
  }

  NanoflannTree(const Dataset& data, std::size_t leaf_size)
      : cloud_{data.values.data(), data.size()}, tree_(Dimensions, cloud_, {leaf_size}) {}

  Query prepare(const Workload& workload) override {
    if (workload.ask == Ask::radius) {
      return [this, &workload](std::size_t row, Ids& ids) {
        ids.clear();
        const double radius = workload[row][Dimensions];
        IdsWithin results{radius * radius, ids};
        tree_.findNeighbors(results, workload[row], {});
        return ids.size();
      };
    }
    if (workload.ask == Ask::nearest || workload.ask == Ask::batch) {
      return [this, &workload, distances = std::vector<double>(workload.k)](std::size_t row,
                                                                            Ids& ids) mutable {
        const std::size_t points = workload.width / Dimensions;
        ids.resize(points * workload.k);
        for (std::size_t i = 0; i < points; ++i) {
          nanoflann::KNNResultSet<double, Id> results(workload.k);
          results.init(&ids[i * workload.k], distances.data());
          tree_.findNeighbors(results, workload[row] + i * Dimensions, {});
        }
        return ids.size();
      };
    }
    return {};
  }

 private:
  Cloud<Dimensions> cloud_;
  nanoflann::KDTreeSingleIndexAdaptor<Metric, Cloud<Dimensions>, Dimensions> tree_;
};

}  // namespace

Built build_nanoflann(const Dataset& data, std::size_t leaf_size) {
  if (data.width == 2) return NanoflannTree<2>::build(data, leaf_size);
  if (data.width == 3) return NanoflannTree<3>::build(data, leaf_size);
  if (data.width == 8) return NanoflannTree<8>::build(data, leaf_size);
  throw std::invalid_argument("nanoflann is not compiled for this many dimensions");
}

std::string nanoflann_version() { return NANOFLANN_RELEASE; }

}  // namespace bench
