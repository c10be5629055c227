// Named indexes, metadata, payloads and the lives of handles.
#include "tests/engine/harness/fixture.hpp"

#include <string>

namespace quadrille::test {
namespace {

using Names = std::vector<std::string>;
using Transactions = EngineTest;

TEST_F(Transactions, IndexesAreCreatedListedAndDropped) {
  const Records records = square_grid(30);
  Names names;
  WriteTransaction transaction = database().write();
  for (const Variant& variant : every_kind()) {
    names.push_back(testing::PrintToString(variant));
    WritableIndex index = transaction.create_index(names.back(), variant.options);
    for (const Record& record : records) put(index, record);
  }
  std::ranges::sort(names);
  EXPECT_EQ(transaction.index_names(), names);
  EXPECT_EQ(database().read().index_names(), Names{});
  transaction.commit();

  const Oracle oracle({}, records);
  while (!names.empty()) {
    reopen();
    ASSERT_TRUE(is_sound(database()));
    transaction = database().write();
    ASSERT_EQ(transaction.index_names(), names);
    EXPECT_TRUE(records_agree(transaction.index(names.front()), oracle));
    transaction.index(names.back()).put(5000, {-1, -1});
    transaction.drop_index(names.back());
    EXPECT_FALSE(transaction.has_index(names.back()));
    transaction.commit();
    names.pop_back();
  }
  EXPECT_EQ(index_pages(), 0);
}

TEST_F(Transactions, ARolledBackDropOrCreateLeavesNoTrace) {
  build({}, square_grid(30));
  {
    WriteTransaction transaction = database().write();
    transaction.drop_index(index_name);
    WritableIndex again = transaction.create_index(index_name, {.dimensions = 3});
    again.put(1, {1, 2, 3});
    EXPECT_FALSE(again.get(2));
    transaction.create_index("other");
  }
  EXPECT_EQ(database().read().index_names(), Names{std::string(index_name)});
  EXPECT_TRUE(records_agree(read(), Oracle({}, square_grid(30))));
}

TEST_F(Transactions, TwoHandlesToOneIndexSeeEachOthersWrites) {
  WriteTransaction transaction = database().write();
  WritableIndex first = transaction.create_index(index_name);
  WritableIndex second = transaction.index(index_name);
  first.put(1, {1, 1});
  second.put(2, {2, 2});
  EXPECT_TRUE(second.erase(1));
  EXPECT_EQ(first.search(whole_plane), Ids{2});
  transaction.commit();
  EXPECT_EQ(read().search(whole_plane), Ids{2});
}

TEST_F(Transactions, ManyIndexesWithLongNamesAndNotesSurviveCopies) {
  const std::string large_note(max_metadata_bytes / 2, 'n');
  const auto name_of = [](int i) {
    return std::string(max_name_bytes - 3, 'x') + std::to_string(100 + i);
  };
  WriteTransaction transaction = database().write();
  for (int i = 0; i < 60; ++i) {
    WritableIndex index = transaction.create_index(name_of(i));
    index.put(i, {1, 2});
    index.set_metadata("gone", "soon");
    index.set_metadata("note", i == 7 ? large_note : std::string("a\0b", 3));
    index.set_metadata("gone", std::nullopt);
  }
  transaction.commit();
  database().compact(directory / "compact");
  database().seal(directory / "sealed");
  for (const char* file : {"test.qdb", "compact", "sealed"}) {
    const Snapshot snapshot = Database::open(directory / file).read();
    EXPECT_EQ(snapshot.index_names().size(), 60);
    EXPECT_EQ(snapshot.index(name_of(59)).search(whole_plane), Ids{59});
    EXPECT_EQ(snapshot.index(name_of(8)).info().metadata, (Metadata{{"note", {"a\0b", 3}}}));
    EXPECT_TRUE(snapshot.index(name_of(7)).metadata("note") == large_note);
    EXPECT_FALSE(snapshot.index(name_of(7)).metadata("gone"));
    EXPECT_EQ(check(snapshot).size(), 0);
  }
}

TEST_F(Transactions, TheGreatestPayloadAndIdsFit) {
  std::string noise(max_payload_bytes, ' ');
  for (char& byte : noise) byte = static_cast<char>(random.bits());
  const Records records = {at(0, {-1e150, 1e150}), at(1, {1, 1}, noise),
                           at(~Id{0}, {-0.0, 5e-324}, "z")};
  for (const Filling filling : {Filling::bulk, Filling::puts}) {
    EXPECT_TRUE(records_agree(build({{}, filling}, records), Oracle({}, records)));
  }
}

TEST_F(Transactions, ASmallBudgetEvictsAndLosesNothing) {
  reopen({.mode = Mode::read_write, .buffer_bytes = 32 << 10});
  Records records = square_grid(100);
  random.shuffle(records);
  EXPECT_TRUE(records_agree(build({{}, Filling::puts}, records), Oracle({}, records)));
  EXPECT_GT(database().counters().evictions, 0);
}

TEST_F(Transactions, ASnapshotOutlivesItsDatabaseHandleAndItsIndex) {
  build({}, square_grid(30));
  const Snapshot snapshot = database().read();
  const std::uint64_t generation = snapshot.file_info().generation;
  reopen();
  for (int round = 0; round < 4; ++round) build({{.kind = Kind::kd}}, square_grid(20));
  EXPECT_TRUE(region_agrees(snapshot.index(index_name), Oracle({}, square_grid(30)), whole_plane));
  EXPECT_EQ(snapshot.file_info().generation, generation);
  EXPECT_GT(database().read().file_info().generation, generation);
}

TEST_F(Transactions, ACompactedCopyIsWritableAndASealedOneIsNot) {
  build({{.kind = Kind::dynamic}}, square_grid(30));
  database().seal(directory / "sealed", {.zstd = true});
  Database sealed = Database::open(directory / "sealed");
  EXPECT_TRUE(sealed.read().file_info().sealed);
  EXPECT_TRUE(sealed.read().file_info().zstd);
  EXPECT_TRUE(fails(ErrorCode::read_only, [&] { (void)sealed.write(); }));
  EXPECT_TRUE(fails(ErrorCode::read_only, [&] { BulkLoader(sealed, "new", {}); }));
  EXPECT_TRUE(fails(ErrorCode::already_exists, [&] { sealed.compact(path()); }));
  EXPECT_TRUE(fails(ErrorCode::already_exists, [&] { database().seal(directory / "sealed"); }));

  sealed.compact(directory / "copy");
  Database copy = Database::open(directory / "copy", {.mode = Mode::read_write});
  WriteTransaction transaction = copy.write();
  EXPECT_EQ(transaction.index(index_name).erase(Box{{0, 0}, {9, 9}}), 100);
  transaction.commit();
  EXPECT_TRUE(is_sound(copy));
  EXPECT_EQ(read().size(), 900);
}

}  // namespace
}  // namespace quadrille::test
