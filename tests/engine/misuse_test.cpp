// Wrong calls get errors that name the cause, and change nothing.
#include "tests/engine/harness/fixture.hpp"

#include <string>

namespace quadrille::test {
namespace {

using Calls = std::vector<std::function<void()>>;

void expect_all_fail(ErrorCode code, const Calls& calls) {
  for (std::size_t i = 0; i < calls.size(); ++i) EXPECT_TRUE(fails(code, calls[i])) << "call " << i;
}

void expect_ended(const Index& index) {
  const std::vector<double> box = {0, 0, 1, 1};
  const auto go_on = [](const auto&) { return true; };
  expect_all_fail(
      ErrorCode::misuse,
      {[&] { (void)index.info(); }, [&] { (void)index.size(); },
       [&] { (void)index.metadata("key"); }, [&] { (void)index.get(1); },
       [&] { (void)index.greatest_id(); }, [&] { index.for_each_record(go_on); },
       [&] { (void)index.search(whole_plane); }, [&] { (void)index.count(whole_plane); },
       [&] { index.for_each(whole_plane, go_on); },
       [&] { index.for_each_record(whole_plane, go_on); },
       [&] {
         (void)index.nearest({0, 0}, 1);
       },
       [&] {
         (void)index.by_distance({0, 0});
       },
       [&] { (void)index.nearest_batch(box, 1); }, [&] { (void)index.search_batch(box); },
       [&] { (void)index.count_batch(box); },
       [&] {
         (void)index.locate({0, 0});
       },
       [&] { statistics(index); }, [&] { walk_tree(index, go_on); },
       [&] { salvage(index, go_on); }});
}

void expect_ended_for_writes(WritableIndex& index) {
  expect_ended(index);
  expect_all_fail(ErrorCode::misuse,
                  {[&] {
                     index.put(1, {1, 1});
                   },
                   [&] { index.erase(1); }, [&] { index.erase(whole_plane); },
                   [&] { index.set_metadata("key", "value"); }, [&] { index.refresh_locator(); }});
}

class Misuse : public EngineTest {
 protected:
  void SetUp() override { build({}, records); }
  void TearDown() override {
    EXPECT_TRUE(records_agree(read(), Oracle({}, records)));
    EngineTest::TearDown();
  }

  const Records records = square_grid(30);
};

TEST_F(Misuse, HandlesEndWithTheirSnapshot) {
  expect_ended(Index());
  const Index orphan = database().read().index(index_name);
  expect_ended(orphan);

  Snapshot snapshot = database().read();
  const Index index = snapshot.index(index_name);
  NeighborRange range = index.by_distance({0, 0});
  EXPECT_TRUE(range.next());
  snapshot.close();
  snapshot.close();
  expect_ended(index);
  expect_all_fail(ErrorCode::misuse,
                  {[&] { range.next(); }, [&] { (void)snapshot.index(index_name); },
                   [&] { (void)snapshot.index_names(); }, [&] { (void)snapshot.file_info(); },
                   [&] { (void)check(snapshot); }, [&] { read_page(snapshot, 1); }});
}

TEST_F(Misuse, HandlesEndWithTheirTransactionOrIndex) {
  for (const auto end : {&WriteTransaction::commit, &WriteTransaction::rollback}) {
    WriteTransaction transaction = database().write();
    WritableIndex index = transaction.index(index_name);
    (transaction.*end)();
    transaction.rollback();
    expect_ended_for_writes(index);
    expect_all_fail(ErrorCode::misuse,
                    {[&] { transaction.commit(); }, [&] { transaction.create_index("new"); },
                     [&] { transaction.drop_index(index_name); }});
  }
  WriteTransaction transaction = database().write();
  WritableIndex dropped = transaction.index(index_name);
  transaction.drop_index(index_name);
  transaction.create_index(index_name);
  expect_ended_for_writes(dropped);
}

TEST_F(Misuse, AssigningToATransactionEndsIt) {
  Snapshot snapshot = database().read();
  const Index index = snapshot.index(index_name);
  Snapshot moved = std::move(snapshot);
  EXPECT_EQ(index.size(), records.size());
  moved = database().read();
  expect_ended(index);
}

TEST_F(Misuse, OneThreadCannotWriteTwice) {
  BulkLoader loader(database(), "loaded", {});
  const WriteTransaction transaction = database().write();
  expect_all_fail(ErrorCode::misuse, {[&] { (void)database().write(); }, [&] { loader.finish(); }});
}

TEST_F(Misuse, ACallbackMayNotPullTheIndexAway) {
  using Visit = std::function<bool()>;
  const std::vector<std::function<void(const Index&, const Visit&)>> queries = {
      [](auto& index, auto& visit) { index.for_each(whole_plane, [&](auto&) { return visit(); }); },
      [](auto& index, auto& visit) { index.for_each_record([&](auto&) { return visit(); }); },
      [](auto& index, auto& visit) {
        index.for_each_record(whole_plane, [&](auto&) { return visit(); });
      },
      [](auto& index, auto& visit) { walk_tree(index, [&](auto&) { return visit(); }); },
      [](auto& index, auto& visit) {
        (void)index.nearest({0, 0}, 500, {.filter = [&](auto&) { return visit(); }});
      },
      [](auto& index, auto& visit) {
        index.by_distance({0, 0}, {.filter = [&](auto&) { return visit(); }}).next();
      }};
  for (std::size_t i = 0; i < queries.size(); ++i) {
    SCOPED_TRACE("query " + std::to_string(i));
    for (int action = 0; action < 4; ++action) {
      WriteTransaction transaction = database().write();
      WritableIndex index = transaction.index(index_name);
      const Calls actions = {[&] { index.erase(whole_plane); }, [&] { transaction.rollback(); },
                             [&] { transaction.drop_index(index_name); },
                             [&] { transaction.commit(); }};
      EXPECT_TRUE(fails(ErrorCode::misuse,
                        [&] { queries[i](index, [&] { return actions[action](), true; }); }))
          << "action " << action;
    }
    std::optional<Snapshot> snapshot = database().read();
    const Index index = snapshot->index(index_name);
    EXPECT_TRUE(fails(ErrorCode::misuse,
                      [&] { queries[i](index, [&] { return snapshot.reset(), true; }); }));
  }
}

TEST_F(Misuse, ARangeEndsAtAWriteButNotAtOneToAnotherIndex) {
  WriteTransaction transaction = database().write();
  WritableIndex index = transaction.index(index_name);
  WritableIndex other = transaction.create_index("other");
  NeighborRange range = index.by_distance({0, 0});
  index.for_each(whole_plane, [&](const Hit& hit) {
    other.put(hit.id, hit.point);
    return range.next().has_value();
  });
  EXPECT_EQ(other.size(), records.size());

  range = index.by_distance({0, 0});
  EXPECT_TRUE(range.next());
  index.erase(1);
  EXPECT_TRUE(fails(ErrorCode::misuse, [&] { range.next(); }));
}

TEST_F(Misuse, BadQueriesAreRefused) {
  const Index index = read();
  for (const Point& point : {Point{}, Point{1}, Point{1, 2, 3}, Point{not_a_number, 0},
                             Point{0, infinity}, Point{-2e150, 0}}) {
    SCOPED_TRACE(testing::PrintToString(point));
    expect_all_fail(ErrorCode::invalid_argument,
                    {[&] { (void)index.nearest(point, 1); },
                     [&] { (void)index.by_distance(point); }, [&] { (void)index.locate(point); },
                     [&] {
                       (void)index.count(Ball{point, 1});
                     },
                     [&] {
                       (void)index.search(HalfSpace{point, 1});
                     }});
  }
  const std::vector<Region> regions = {Box{{1, 0}, {0, 1}},
                                       Box{{0, 0}, {1, not_a_number}},
                                       Box{{0, 0}, {1, 2e150}},
                                       Box{{0, 0}, {1, 1, 1}},
                                       Box{},
                                       Within{{{1, 0}, {0, 1}}},
                                       Containing{{{0}, {1}}},
                                       Ball{{0, 0}, -1},
                                       Ball{{0, 0}, not_a_number},
                                       HalfSpace{{1, 1}, not_a_number}};
  for (const Region& region : regions) {
    SCOPED_TRACE("region " + std::to_string(&region - regions.data()));
    expect_all_fail(ErrorCode::invalid_argument,
                    {[&] { (void)index.search(region); }, [&] { (void)index.count(region); },
                     [&] {
                       (void)index.nearest({0, 0}, 1, {.region = region});
                     }});
  }
  using Values = std::vector<double>;
  expect_all_fail(ErrorCode::invalid_argument,
                  {[&] {
                     (void)index.nearest({0, 0}, 1, {.max_distance = -1});
                   },
                   [&] {
                     (void)index.nearest({0, 0}, 1, {.max_distance = not_a_number});
                   },
                   [&] {
                     (void)index.nearest_batch(Values{1, 2, 3}, 1);
                   },
                   [&] {
                     (void)index.nearest_batch(Values{1, 2, 3, not_a_number}, 1, {}, 2);
                   },
                   [&] {
                     (void)index.search_batch(Values{1, 2});
                   },
                   [&] {
                     (void)index.count_batch(Values{1, 1, 0, 0});
                   },
                   [] { (void)Point{1, 2, 3, 4, 5, 6, 7, 8, 9}; }});
}

TEST_F(Misuse, ARefusedWriteLeavesTheTransactionUsable) {
  WriteTransaction transaction = database().write();
  WritableIndex index = transaction.index(index_name);
  const Polygon triangle({{0, 0}, {1, 0}, {0, 1}});
  expect_all_fail(
      ErrorCode::invalid_argument,
      {[&] { index.put(1, Point{1}); },
       [&] {
         index.put(1, {1, 2, 3});
       },
       [&] {
         index.put(1, {1e151, 0});
       },
       [&] {
         index.put(1, Box{{0, 0}, {1, 1}});
       },
       [&] {
         index.put(1, {5, 5}, std::string(max_payload_bytes + 1, 'p'));
       },
       [&] {
         index.erase(Box{{1, 1}, {0, 0}});
       },
       [&] { index.set_metadata("key", std::string(max_metadata_bytes + 1, 'm')); },
       [&] { transaction.create_index(""); },
       [&] { transaction.create_index(std::string(max_name_bytes + 1, 'n')); },
       [&] { (void)transaction.create_index("space", {.dimensions = 3}).count(triangle); }});
  EXPECT_TRUE(fails(ErrorCode::already_exists, [&] { transaction.create_index(index_name); }));
  EXPECT_TRUE(fails(ErrorCode::not_found, [&] { transaction.drop_index("absent"); }, {"absent"}));
  EXPECT_TRUE(
      fails(ErrorCode::not_found, [&] { (void)transaction.index("absent"); }, {index_name}));
  transaction.commit();
  EXPECT_EQ(read().info().metadata, Metadata{});
}

TEST_F(Misuse, OptionsThatAKindLacksNameThoseThatItHas) {
  const auto expect_refused = [&](const IndexOptions& options,
                                  std::initializer_list<std::string_view> words) {
    EXPECT_TRUE(fails(
        ErrorCode::invalid_argument, [&] { database().write().create_index("new", options); },
        words));
    EXPECT_TRUE(fails(
        ErrorCode::invalid_argument, [&] { BulkLoader(database(), "new", options); }, words));
  };
  expect_refused({.kind = Kind::pr, .dimensions = 4}, {"pr", "2", "3"});
  expect_refused({.kind = Kind::kd, .dimensions = 9}, {"kd", "2", "8"});
  expect_refused({.kind = Kind::bintree, .dimensions = 1}, {"bintree", "2", "8"});
  expect_refused({.kind = Kind::kd, .balance = Balance::vtmr}, {"none", "median"});
  expect_refused({.kind = Kind::point, .dimensions = 3, .balance = Balance::vtmr}, {"vtmr"});
  expect_refused({.kind = Kind::compressed, .balance = Balance::median}, {"balance"});
  expect_refused({.space = Space::geographic, .dimensions = 3}, {"geographic"});
  expect_refused({.kind = Kind::kd, .shape = Shape::box}, {"pr"});
  expect_refused({.leaf_capacity = 100'000}, {"leaf", "100000"});
  expect_refused({.kind = static_cast<Kind>(99)}, {});
  expect_refused({.space = static_cast<Space>(99)}, {});
  expect_refused({.shape = static_cast<Shape>(99)}, {});
  EXPECT_TRUE(fails(ErrorCode::invalid_argument,
                    [&] { BulkLoader(database(), "new", {}, {.memory_bytes = 1000}); }));

  WriteTransaction transaction = database().write();
  for (const Variant& variant : every_kind()) {
    const Index index = transaction.create_index(testing::PrintToString(variant), variant.options);
    const LocateMethod own = own_method(variant.options.kind);
    for (const LocateMethod method :
         {LocateMethod::hash, LocateMethod::finger, LocateMethod::skip}) {
      if (method == own) continue;
      EXPECT_TRUE(fails(ErrorCode::invalid_argument,
                        [&] {
                          (void)index.locate({0, 0}, method);
                        },
                        {"descent", to_string(own)}));
    }
  }
}

TEST_F(Misuse, WhatIsAbsentOrReadOnlyIsNamed) {
  reopen({});
  EXPECT_TRUE(fails(ErrorCode::read_only, [&] { (void)database().write(); }, {"test.qdb"}));
  EXPECT_TRUE(fails(ErrorCode::not_found, [&] { (void)database().read().index("absent"); },
                    {"test.qdb", "absent", index_name}));
  EXPECT_TRUE(
      fails(ErrorCode::not_found, [&] { Database::open(directory / "absent"); }, {"absent"}));
  EXPECT_TRUE(fails(ErrorCode::not_found, [&] { read_page(database().read(), 1'000'000); }));
}

}  // namespace
}  // namespace quadrille::test
