// Costs that no answer shows: pinned pages, and the fill of record blocks.

#include "engine/query/locate.hpp"
#include "engine/query/nearest.hpp"
#include "engine/query/region_scan.hpp"
#include "engine/records/record_reader.hpp"
#include "engine/transaction/catalog.hpp"
#include "storage/buffer_manager.hpp"
#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <cmath>

namespace quadrille::detail {
namespace {

using storage::BlockKey;

/// Makes every read pin its page, as a compressed file does, and notes the most pins held at once.
class PinCountingView final : public storage::View {
 public:
  explicit PinCountingView(View& view) : view_(view) {}

  storage::PageTable table() override { return {}; }
  const Page& fetch(PageNumber number, std::vector<storage::Pin>& pins) override {
    pins.emplace_back();
    most_pins = std::max(most_pins, pins.size());
    return view_.fetch(number, pins);
  }

  [[nodiscard]] const std::string& path() const override { return view_.path(); }
  [[nodiscard]] std::uint64_t generation() const override { return view_.generation(); }
  [[nodiscard]] const storage::Header& header() const override { return view_.header(); }
  [[nodiscard]] std::uint32_t page_limit() const override { return view_.page_limit(); }
  std::vector<std::byte> catalog() override { return view_.catalog(); }
  void count_hits(std::uint64_t hits) noexcept override { view_.count_hits(hits); }
  std::optional<BlockKey> block_at_or_before(BlockKey key) override {
    return view_.block_at_or_before(key);
  }
  std::optional<BlockKey> block_at_or_after(BlockKey key) override {
    return view_.block_at_or_after(key);
  }
  storage::BlockPin block(BlockKey key) override { return view_.block(key); }
  storage::Bytes packed_block(BlockKey key) override { return view_.packed_block(key); }
  std::optional<storage::RawPage> raw_page(PageNumber number) override {
    return view_.raw_page(number);
  }
  std::vector<IndexNumber> block_owners() override { return view_.block_owners(); }
  void account(const std::function<void(PageNumber, Use)>& visit) override { view_.account(visit); }

  std::size_t most_pins = 0;

 private:
  View& view_;
};

class Footprint : public testing::Test {
 protected:
  void fill(const IndexOptions& options, Id count, const std::function<Point(double)>& place_of) {
    BulkLoader loader(database, "points", options);
    for (Id id = 0; id < count; ++id) loader.add(id, place_of(static_cast<double>(id)));
    loader.finish();
  }

  test::TemporaryDirectory directory;
  Database database = Database::open(directory / "file.qdb", {.mode = Mode::create});
  storage::BufferManager buffers{directory / "file.qdb", {}};
};

TEST_F(Footprint, ALongDescentHoldsFewPages) {
  fill({.kind = Kind::point, .leaf_capacity = 1, .balance = Balance::none}, 2000, [](double i) {
    return Point{i, 0};
  });
  const auto snapshot = buffers.read();
  PinCountingView view(*snapshot);
  const Catalog catalog = read_catalog(view);
  const StoredIndex index{view, catalog.at("points")};
  const Position end{1999, 0};

  std::vector<Neighbor> nearest;
  find_nearest(index, end, 1, infinity, nearest);
  EXPECT_EQ(nearest, (std::vector<Neighbor>{{1999, 0}}));
  EXPECT_EQ(locate(index, end, LocateMethod::descent).ids, std::vector<Id>{1999});
  const auto region = make_region_test({view.path(), index.layout()}, Box{{1998.5, 0}, {2000, 1}});
  EXPECT_EQ(count_region(index, *region), 1U);
  EXPECT_LT(view.most_pins, 100U);
}

TEST_F(Footprint, BlocksThatOverflowStayWellOverHalfFull) {
  // Whole coordinates compress well, and the moves spoil that until every block overflows.
  constexpr Id count = 60'000;
  fill(IndexOptions{}, count, [](double i) { return Point{i, std::sin(i)}; });
  WriteTransaction transaction = database.write();
  WritableIndex points = transaction.index("points");
  for (Id id = 0; id < count; id += 12) points.put(id, {std::cos(static_cast<double>(id)), 0.1});
  transaction.commit();

  const auto view = buffers.read();
  const Catalog catalog = read_catalog(*view);
  std::size_t blocks = 0;
  std::size_t bytes = 0;
  for (BlockScanner scanner({*view, catalog.at("points")});
       const auto block = scanner.next_packed(); ++blocks) {
    bytes += block->size();
  }
  EXPECT_GT(bytes * 10, blocks * storage::page_size * 6);
}

}  // namespace
}  // namespace quadrille::detail
