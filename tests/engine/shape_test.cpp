// Each kind is the tree of its paper.
#include "tests/engine/harness/fixture.hpp"

#include <map>
#include <string>

namespace quadrille::test {
namespace {

/// The ids at each place in the tree, by the labels that lead there.
using Places = std::map<std::string, Ids>;

Places places_in(const Index& index) {
  Places places;
  std::vector<std::string> labels;
  walk_tree(index, [&](const TreeItem& item) {
    labels.resize(item.depth - 1);
    labels.emplace_back(item.label);
    item.for_each_entry([&](const Entry& entry) {
      std::string place;
      for (std::size_t i = 1; i < labels.size(); ++i) place += (i > 1 ? " " : "") + labels[i];
      places[place].push_back(entry.id);
      return true;
    });
    return true;
  });
  for (auto& [place, ids] : places) std::ranges::sort(ids);
  return places;
}

struct Item {
  std::size_t depth;
  std::string label;
  Cell cell;
  Box bounds;
  std::uint64_t count;

  friend bool operator==(const Item&, const Item&) = default;
};

std::vector<Item> items_in(const Index& index) {
  std::vector<Item> items;
  walk_tree(index, [&](const TreeItem& item) {
    items.push_back({item.depth, std::string(item.label), item.cell, item.bounds, item.count});
    return true;
  });
  return items;
}

class InsertionOrder : public EngineTest {};

TEST_F(InsertionOrder, SurvivesCompactionAndALargeAppend) {
  for (const Kind kind : {Kind::point, Kind::kd}) {
    const IndexOptions options{.kind = kind, .leaf_capacity = 2, .balance = Balance::none};
    Records records;
    for (Id i = 0; i < 200; ++i) {
      records.push_back(
          at(i * 37 % 200, {static_cast<double>(i * 37 % 200), static_cast<double>(i * 91 % 200)}));
    }
    const Places expected = places_in(build({options, Filling::puts}, records));
    const auto copy = directory / to_string(kind);
    database().compact(copy);
    const Snapshot compacted = Database::open(copy).read();
    EXPECT_EQ(places_in(compacted.index(index_name)), expected);

    build({options, Filling::puts}, Records(records.begin(), records.begin() + 100));
    BulkLoader loader(database(), index_name, options, {.if_exists = IfExists::append});
    for (std::size_t i = 100; i < records.size(); ++i) add(loader, records[i]);
    loader.finish();
    EXPECT_EQ(places_in(read()), expected);
  }
}

class WorkedExample : public EngineTest {
 protected:
  enum City : Id { chicago = 1, mobile, toronto, buffalo, denver, omaha, atlanta, miami };

  /// Builds the textbook tree and opens the file again.
  Index cities(Kind kind, Filling filling) {
    const Balance balance = has_pivots(kind) ? Balance::none : Balance::automatic;
    build({{.kind = kind, .leaf_capacity = 1, .balance = balance}, filling},
          numbered({{35, 42}, {52, 10}, {62, 77}, {82, 65}, {5, 45}, {27, 35}, {85, 15}, {90, 5}}));
    reopen();
    return read();
  }

  static constexpr std::array fillings = {Filling::bulk, Filling::puts};
};

TEST_F(WorkedExample, PointQuadtree) {
  for (const Filling filling : fillings) {
    Places expected = {{"", {chicago}},      {"NW", {denver}},  {"NE", {toronto}},
                       {"NE SE", {buffalo}}, {"SW", {omaha}},   {"SE", {mobile}},
                       {"SE NE", {atlanta}}, {"SE SE", {miami}}};
    EXPECT_EQ(places_in(cities(Kind::point, filling)), expected);

    expected["SE NW"] = {9};
    EXPECT_EQ(places_in(edit([](WritableIndex& index) { index.put(9, {35, 20}); })), expected);
  }
}

TEST_F(WorkedExample, ErasingAPivotPromotesACoincidentRecord) {
  for (const Kind kind : {Kind::point, Kind::kd}) {
    Places expected = places_in(cities(kind, Filling::puts));
    expected[""] = {chicago, 9};
    EXPECT_EQ(places_in(edit([](WritableIndex& index) { index.put(9, {35, 42}); })), expected);
    expected[""] = {9};
    EXPECT_EQ(places_in(edit([](WritableIndex& index) { index.erase(chicago); })), expected);
  }
}

TEST_F(WorkedExample, KdTree) {
  for (const Filling filling : fillings) {
    EXPECT_EQ(places_in(cities(Kind::kd, filling)), (Places{{"", {chicago}},
                                                            {"low", {denver}},
                                                            {"low low", {omaha}},
                                                            {"high", {mobile}},
                                                            {"high low", {miami}},
                                                            {"high high", {toronto}},
                                                            {"high high high", {buffalo}},
                                                            {"high high high low", {atlanta}}}));
  }
}

TEST_F(WorkedExample, KdTreeReplacesAPivotWithTheLeastOnItsAxis) {
  cities(Kind::kd, Filling::puts);
  EXPECT_EQ(places_in(edit([](WritableIndex& index) { index.erase(chicago); })),
            (Places{{"", {mobile}},
                    {"low", {denver}},
                    {"low low", {omaha}},
                    {"high", {atlanta}},
                    {"high low", {miami}},
                    {"high high", {toronto}},
                    {"high high high", {buffalo}}}));
}

TEST_F(WorkedExample, PrQuadtree) {
  for (const Filling filling : fillings) {
    const Index index = cities(Kind::pr, filling);
    EXPECT_EQ(items_in(index).at(0).cell, (Cell{{0, 0}, {128, 128}, 7}));
    EXPECT_EQ(places_in(index), (Places{{"NW", {toronto}},
                                        {"NE", {buffalo}},
                                        {"SW NW SW", {denver}},
                                        {"SW NW SE", {omaha}},
                                        {"SW NE", {chicago}},
                                        {"SW SE", {mobile}},
                                        {"SE SW SE NW", {atlanta}},
                                        {"SE SW SE SE", {miami}}}));
    const Location location = index.locate({85, 15});
    EXPECT_EQ(location.cell, (Cell{{80, 8}, {88, 16}, 3}));
    EXPECT_EQ(location.ids, Ids{atlanta});

    const IndexStatistics numbers = statistics(index);
    EXPECT_EQ(numbers.height, 5);
    EXPECT_EQ(numbers.nodes, 6);
    EXPECT_EQ(numbers.leaves, 8);
    EXPECT_EQ(numbers.records_at_depth, (std::vector<std::uint64_t>{0, 2, 2, 2, 2}));
    EXPECT_EQ(numbers.mean_depth, 3.5);
  }
}

TEST_F(WorkedExample, CompressedQuadtreesSkipTheChain) {
  for (const Kind kind : {Kind::compressed, Kind::dynamic}) {
    const Index index = cities(kind, Filling::puts);
    EXPECT_EQ(places_in(index), (Places{{"NW", {toronto}},
                                        {"NE", {buffalo}},
                                        {"SW NW SW", {denver}},
                                        {"SW NW SE", {omaha}},
                                        {"SW NE", {chicago}},
                                        {"SW SE", {mobile}},
                                        {"SE NW", {atlanta}},
                                        {"SE SE", {miami}}}));
    const Location ring = index.locate({120, 50});
    EXPECT_EQ(ring.cell, (Cell{{64, 0}, {128, 64}, 6}));
    EXPECT_EQ(ring.hole, (Cell{{80, 0}, {96, 16}, 4}));
    EXPECT_EQ(ring.ids, Ids{});
  }
}

TEST_F(WorkedExample, BintreeHalvesOneAxisAtATime) {
  const Places places = places_in(cities(Kind::bintree, Filling::puts));
  EXPECT_EQ(places.at("low high"), Ids{toronto});
  EXPECT_EQ(places.at("high high"), Ids{buffalo});
  EXPECT_EQ(places.at("low low high high"), Ids{chicago});
  EXPECT_EQ(places.at("low low high low"), Ids{mobile});
}

TEST_F(WorkedExample, EveryKindFindsAtlantaAlone) {
  for (const Variant& variant : every_kind()) {
    EXPECT_EQ(cities(variant.options.kind, Filling::puts).search(Ball{{83, 10}, 8}), Ids{atlanta});
  }
}

TEST_F(WorkedExample, AWalkGoesOnlyWhereItIsAsked) {
  std::size_t visited = 0;
  walk_tree(cities(Kind::pr, Filling::bulk), [&](const TreeItem& item) {
    ++visited;
    return item.depth == 1;
  });
  EXPECT_EQ(visited, 5);
}

using Octree = EngineTest;

TEST_F(Octree, LabelsItsChildren) {
  const Index index = build({{.dimensions = 3, .leaf_capacity = 1}},
                            numbered({{0, 0, 0}, {1, 0, 0}, {0, 1, 1}, {1, 1, 1}}));
  EXPECT_EQ(places_in(index), (Places{{"SWD", {1}}, {"SED", {2}}, {"NWU", {3}}, {"NEU", {4}}}));
}

using GridShape = VariantTest;

TEST_P(GridShape, DependsOnlyOnTheSetOfPoints) {
  Sampler sampler(options(), random);
  for (std::size_t round = 0; round < lengthened(2); ++round) {
    sampler.change_patterns();
    const std::size_t count = 2 + random.below(options().leaf_capacity == 0 ? 600 : 60);
    Records all = sampler.records(2 * count);
    const Records kept(all.begin(), all.begin() + static_cast<std::ptrdiff_t>(count));
    const std::vector<Item> loaded = items_in(build(kept));

    // The others come and go in another order, from elsewhere.
    sampler.change_patterns();
    for (std::size_t i = count; i < all.size(); ++i) all[i] = sampler.record(all[i].id);
    Records shuffled = all;
    random.shuffle(shuffled);
    build({options(), round % 2 == 0 ? Filling::puts : Filling::bulk}, shuffled);
    const Index edited = edit([&](WritableIndex& index) {
      for (std::size_t i = count; i < all.size(); ++i) ASSERT_TRUE(index.erase(all[i].id));
    });
    ASSERT_TRUE(items_in(edited) == loaded) << "round " << round;
  }
}

QUADRILLE_TEST_OVER(GridShape, with_capacities(of_kinds({Kind::pr, Kind::compressed, Kind::dynamic,
                                                         Kind::bintree},
                                                        every_index()),
                                               {1, 3, 0}));

}  // namespace
}  // namespace quadrille::test
