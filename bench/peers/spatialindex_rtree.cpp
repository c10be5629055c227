// libspatialindex's R*-tree on disk: loaded by sort-tile-recursive, with every page buffered.
#include "bench/peers/peers.hpp"

#include <spatialindex/SpatialIndex.h>

#include <limits>

namespace bench {
namespace {

namespace si = SpatialIndex;

constexpr std::uint32_t page_bytes = 4096;
constexpr std::uint32_t entries_in_page = 90;
constexpr si::id_type header_page = 1;

class PointStream final : public si::IDataStream {
 public:
  explicit PointStream(const Dataset& data) : data_(data) {}

  si::IData* getNext() override {
    if (!hasNext()) return nullptr;
    si::Region region(data_[row_], data_[row_], 2);
    return new si::RTree::Data(0, nullptr, region, static_cast<si::id_type>(row_++));
  }
  bool hasNext() override { return row_ < data_.size(); }
  std::uint32_t size() override { return static_cast<std::uint32_t>(data_.size()); }
  void rewind() override { row_ = 0; }

 private:
  const Dataset& data_;
  std::size_t row_ = 0;
};

class IdCollector final : public si::IVisitor {
 public:
  explicit IdCollector(Ids& ids) : ids_(ids) { ids_.clear(); }

  void visitNode(const si::INode& /*node*/) override {}
  void visitData(const si::IData& data) override { ids_.push_back(data.getIdentifier()); }
  void visitData(std::vector<const si::IData*>& /*joined*/) override {}

 private:
  Ids& ids_;
};

class SpatialindexRtree final : public Contender {
 public:
  explicit SpatialindexRtree(std::string name)
      : file_(si::StorageManager::loadDiskStorageManager(name)),
        buffer_(si::StorageManager::createNewRandomEvictionsBuffer(
            *file_, std::numeric_limits<std::uint32_t>::max(), false)),
        tree_(si::RTree::loadRTree(*buffer_, header_page)) {}

  Query prepare(const Workload& workload) override {
    if (workload.ask != Ask::box && workload.ask != Ask::nearest) return {};
    return [this, &workload](std::size_t row, Ids& ids) {
      IdCollector collector(ids);
      if (workload.ask == Ask::box) {
        tree_->intersectsWithQuery(si::Region(workload[row], workload[row] + 2, 2), collector);
      } else {
        tree_->nearestNeighborQuery(static_cast<std::uint32_t>(workload.k),
                                    si::Point(workload[row], 2), collector);
        ids.resize(workload.k);  // It goes on through all that tie with the last.
      }
      return ids.size();
    };
  }

 private:
  std::unique_ptr<si::IStorageManager> file_;
  std::unique_ptr<si::IStorageManager> buffer_;
  std::unique_ptr<si::ISpatialIndex> tree_;
};

void load_spatialindex(const Dataset& data, std::string name) {
  const std::unique_ptr<si::IStorageManager> file(
      si::StorageManager::createNewDiskStorageManager(name, page_bytes));
  PointStream stream(data);
  si::id_type header = 0;
  const std::unique_ptr<si::ISpatialIndex> tree(
      si::RTree::createAndBulkLoadNewRTree(si::RTree::BLM_STR, stream, *file, 0.99, entries_in_page,
                                           entries_in_page, 2, si::RTree::RV_RSTAR, header));
  if (header != header_page) throw std::runtime_error("libspatialindex moved its header page");
}

}  // namespace

double build_spatialindex(const Dataset& data, const Path& directory) {
  return seconds_of([&] { load_spatialindex(data, directory / "index"); });
}

std::unique_ptr<Contender> open_spatialindex(const Path& directory) {
  return std::make_unique<SpatialindexRtree>(directory / "index");
}

std::string spatialindex_version() { return SIDX_RELEASE_NAME; }

}  // namespace bench
