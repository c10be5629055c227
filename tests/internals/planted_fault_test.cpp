// The checker is tested by planting each kind of fault, behind checksums that still pass.

#include "engine/locate/finger_tree.hpp"
#include "engine/locate/level_hash.hpp"
#include "engine/transaction/catalog.hpp"
#include "engine/writer/index_writer.hpp"
#include "storage/buffer_manager.hpp"
#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <cmath>

namespace quadrille::detail {
namespace {

/// A write transaction beneath the engine.
class Surgery {
 public:
  explicit Surgery(const std::filesystem::path& path)
      : buffers_(path, {.mode = Mode::read_write}),
        view_(buffers_.write()),
        catalog_(read_catalog(*view_)) {}

  storage::WriteView& view() { return *view_; }
  Descriptor& index() { return catalog_.begin()->second; }
  Page& page(PageNumber number) { return view_->pages().write(number); }
  MutableNode node(Ref ref) { return {index().layout, page(ref.page()).body + ref.offset()}; }

  /// The first node, in preorder, that has a leaf with several records or is a pile, as asked.
  Slot slot_of(Ref::Type type) {
    Slot found;
    for_each_node(*view_, index().layout, index().root(), [&](Ref ref, Node node) {
      for (std::size_t i = 0; found.is_root() && i < index().layout.fan_out; ++i) {
        const Ref child = node.child(i);
        if (ref.is_branch() && child.type() == type && child.records() != 1) found = {ref, i};
      }
    });
    return found;
  }
  Ref first(Ref::Type type) {
    const Slot slot = slot_of(type);
    return node(slot.node).child(slot.index);
  }
  double* coordinates(Ref leaf) {
    return page(leaf.page()).at<double>(leaf.offset() + leaf_header_size);
  }

  void commit() {
    view_->set_catalog(encode_catalog(catalog_));
    view_->commit();
  }

 private:
  storage::BufferManager buffers_;
  std::unique_ptr<storage::WriteView> view_;
  Catalog catalog_;
};

class PlantedFault : public testing::Test {
 protected:
  /// `plant` returns the page that the fault must name, or `none` if that is not to be checked.
  void expect_found(Kind kind, std::string_view words,
                    const std::function<PageNumber(Surgery&)>& plant) {
    load(kind);
    const PageNumber page = operate(plant);
    expect_reported(words, page);
  }

  void load(Kind kind) {
    Database database = Database::open(path_, {.mode = Mode::create});
    BulkLoader loader(database, "points", {.kind = kind, .leaf_capacity = 4},
                      {.if_exists = IfExists::replace});
    for (Id id = 0; id < 600; ++id) {
      const auto turn = static_cast<double>(id);
      loader.add(id, id < 20 ? Point{7.5, 7.5}
                             : Point{50 + 40 * std::sin(turn), 50 + 40 * std::cos(turn * turn)});
    }
    loader.finish();
    EXPECT_EQ(check(database.read()).size(), 0U);
  }

  PageNumber operate(const std::function<PageNumber(Surgery&)>& plant) {
    Surgery surgery(path_);
    const PageNumber page = plant(surgery);
    surgery.commit();
    return page;
  }

  void expect_reported(std::string_view words, PageNumber page) {
    std::string report;
    for (const Fault& fault : check(Database::open(path_).read())) {
      const bool placed =
          page == PageNumber::none || fault.page == static_cast<std::uint32_t>(page);
      if (placed && fault.message.find(words) != std::string::npos) return;
      report += fault.message + "\n";
    }
    ADD_FAILURE() << "no fault says \"" << words << "\" of " << to_string(page) << ":\n" << report;
  }

  static PageNumber spoil_checksum(Surgery& surgery, PageNumber number) {
    Page page = surgery.view().pages().read(number);
    page.body[100] ^= std::byte{1};
    surgery.view().put_page(number, page);
    return number;
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  test::TemporaryDirectory directory_;
  std::filesystem::path path_ = directory_ / "planted.qdb";
};

class PlantedFaultInAnyKind : public PlantedFault, public testing::WithParamInterface<Kind> {};

INSTANTIATE_TEST_SUITE_P(Kinds, PlantedFaultInAnyKind,
                         testing::Values(Kind::pr, Kind::compressed, Kind::dynamic, Kind::bintree,
                                         Kind::point, Kind::kd));

TEST_P(PlantedFaultInAnyKind, WrongCount) {
  expect_found(GetParam(), "count is", [](Surgery& s) {
    const Slot slot = s.slot_of(Ref::Type::leaf);
    ++s.node(slot.node).count(slot.index);
    return slot.node.page();
  });
}

TEST_P(PlantedFaultInAnyKind, LooseBox) {
  expect_found(GetParam(), "not the tight one", [](Surgery& s) {
    const Slot slot = s.slot_of(Ref::Type::leaf);
    Summary summary = s.node(slot.node).summary(slot.index);
    summary.max[1] = std::nextafter(summary.max[1], infinity);
    s.node(slot.node).set_summary(slot.index, summary);
    return slot.node.page();
  });
}

TEST_P(PlantedFaultInAnyKind, RecordOnTheWrongSide) {
  expect_found(GetParam(), "wrong side of a split", [](Surgery& s) {
    const Ref leaf = s.first(Ref::Type::leaf);
    s.coordinates(leaf)[0] = s.coordinates(leaf)[leaf.records()] = 1000;
    return leaf.page();
  });
}

TEST_P(PlantedFaultInAnyKind, CycleOfNodes) {
  expect_found(GetParam(), "another parent", [](Surgery& s) {
    const Slot slot = s.slot_of(Ref::Type::leaf);
    s.node(slot.node).child(slot.index) = s.index().root();
    return s.index().root().page();
  });
}

TEST_P(PlantedFaultInAnyKind, RecordOnlyInTheTree) {
  expect_found(GetParam(), "record 300 is in no record block", [](Surgery& s) {
    RecordWriter records(s.view(), s.index());
    const RowBuffer row{0, 0, id_word(300)};
    records.erase({row.data(), 3});
    records.flush();
    return PageNumber::none;
  });
}

TEST_P(PlantedFaultInAnyKind, RecordElsewhereByItsBlock) {
  expect_found(GetParam(), "record 300 is elsewhere", [](Surgery& s) {
    RecordWriter records(s.view(), s.index());
    const RowBuffer row{1, 2, id_word(300)};
    records.put({{row.data(), 3}, {}});
    records.flush();
    return PageNumber::none;
  });
}

TEST_F(PlantedFault, RecordOnlyInItsBlock) {
  expect_found(Kind::pr, "it has 600 records, and they have 601", [](Surgery& s) {
    RecordWriter records(s.view(), s.index());
    const RowBuffer row{1, 2, id_word(9000)};
    records.put({{row.data(), 3}, {}});
    records.flush();
    return PageNumber::none;
  });
}

TEST_F(PlantedFault, GoesOnAfterBadChecksums) {
  load(Kind::pr);
  PageNumber second = PageNumber::none;
  const PageNumber first = operate([&](Surgery& s) {
    const PageNumber leaf = s.first(Ref::Type::leaf).page();
    second = spoil_checksum(s, s.index().hash.buckets.root);
    return spoil_checksum(s, leaf);
  });
  expect_reported("checksum", first);
  expect_reported("checksum", second);
}

TEST_F(PlantedFault, BadBlock) {
  expect_found(Kind::pr, "the record block from id 0", [](Surgery& s) {
    const storage::BlockKey key{s.index().number, 0};
    const storage::Bytes bytes = s.view().packed_block(key);
    storage::PackedBlock block{key, {bytes.begin(), bytes.end()}};
    block.bytes[50] ^= std::byte{1};
    s.view().put_block(block);
    return PageNumber::none;
  });
}

TEST_F(PlantedFault, AFailedLookUpIsNotTakenForAbsence) {
  load(Kind::pr);
  operate([](Surgery& s) {
    const storage::BlockKey last = *s.view().block_at_or_before({s.index().number, UINT64_MAX});
    s.view().put_block({last, std::vector<std::byte>(40)});
    return PageNumber::none;
  });
  Database database = Database::open(path(), {.mode = Mode::read_write});
  WriteTransaction transaction = database.write();
  const WritableIndex index = transaction.index("points");
  for (int attempt = 0; attempt < 2; ++attempt) EXPECT_THROW((void)index.get(1), Error);
}

TEST_F(PlantedFault, AWalkByDistanceDoesNotGoOnPastDamage) {
  load(Kind::pr);
  operate([](Surgery& s) { return spoil_checksum(s, s.first(Ref::Type::leaf).page()); });
  const Snapshot snapshot = Database::open(path()).read();
  NeighborRange range = snapshot.index("points").by_distance({90, 90});
  EXPECT_THROW(while (range.next()){}, Error);
  for (int attempt = 0; attempt < 600; ++attempt) EXPECT_THROW(range.next(), Error);
}

TEST_F(PlantedFault, ACycleYieldsNoMoreThanTheFileCouldHold) {
  load(Kind::pr);
  operate([](Surgery& s) {
    const Ref leaf = s.first(Ref::Type::leaf);
    const auto children = s.node(s.index().root()).children();
    std::ranges::fill(children, Ref::leaf(leaf.page(), leaf.offset(), 4, true));
    children[0] = s.index().root();
    return PageNumber::none;
  });
  const Snapshot snapshot = Database::open(path()).read();
  std::uint64_t hits = 0;
  EXPECT_THROW(snapshot.index("points").for_each(Box{{0, 0}, {100, 100}},
                                                 [&](const Hit&) { return ++hits > 0; }),
               Error);
  EXPECT_LT(hits * 20, 2 * snapshot.file_info().file_bytes);
}

TEST_F(PlantedFault, LeakedPage) {
  expect_found(Kind::pr, "leaked", [](Surgery& s) {
    return s.view().pages().allocate(PageType::leaf, s.index().number);
  });
}

TEST_F(PlantedFault, LeakedLeaf) {
  expect_found(Kind::pr, "but the tree refers to", [](Surgery& s) {
    const PageNumber page = s.first(Ref::Type::leaf).page();
    ++s.page(page).trailer.items;
    return page;
  });
}

TEST_F(PlantedFault, PageBothFreeAndInUse) {
  load(Kind::pr);
  operate([](Surgery& s) {
    storage::PageArena& pages = s.view().pages();
    const PageNumber trunk = pages.allocate(PageType::leaf, s.index().number);
    pages.free(pages.allocate(PageType::leaf, s.index().number));
    pages.free(trunk);
    return trunk;
  });
  const PageNumber in_use = operate([](Surgery& s) {
    const PageNumber page = s.first(Ref::Type::leaf).page();
    *s.page(s.view().header().free_list).at<PageNumber>(8) = page;  // The first free range.
    return page;
  });
  expect_reported("both free and in use", in_use);
}

TEST_F(PlantedFault, PageUsedTwice) {
  expect_found(Kind::pr, "used twice", [](Surgery& s) {
    const PageNumber page = s.first(Ref::Type::leaf).page();
    s.index().fingers.pages = {page, 1};
    return page;
  });
}

TEST_F(PlantedFault, PileOutOfOrder) {
  expect_found(Kind::pr, "wrong side of a split", [](Surgery& s) {
    s.node(s.first(Ref::Type::pile)).id_prefix() += 1024;
    return PageNumber::none;
  });
}

TEST_F(PlantedFault, SplitOffCentre) {
  expect_found(Kind::pr, "at the centre", [](Surgery& s) {
    s.node(s.index().root()).split()[0] -= 0.001;
    return s.index().root().page();
  });
}

TEST_F(PlantedFault, WrongAxis) {
  expect_found(Kind::kd, "wrong axis", [](Surgery& s) {
    s.node(s.index().root()).header().axis = 1;
    return s.index().root().page();
  });
}

TEST_F(PlantedFault, NodeMissingFromTheLevelHash) {
  expect_found(Kind::pr, "the level hash does not lead", [](Surgery& s) {
    const Ref ref = s.first(Ref::Type::branch);
    const Node node(s.index().layout, s.node(ref).bytes());
    LevelHash(s.view().pages(), s.index()).erase(level_key(node), ref);
    return ref.page();
  });
}

TEST_F(PlantedFault, WrongCountOfALevel) {
  expect_found(Kind::pr, "counts by level", [](Surgery& s) {
    ++s.index().hash.levels.begin()->second;
    return PageNumber::none;
  });
}

TEST_F(PlantedFault, FingerAtTheWrongNode) {
  expect_found(Kind::compressed, "the finger tree does not lead", [](Surgery& s) {
    Page& page = s.page(s.index().fingers.pages.at(s.view().pages(), 0));
    *page.at<Ref>(finger_size(s.index().layout)) = *page.at<Ref>(0);
    return PageNumber::none;
  });
}

TEST_F(PlantedFault, BrokenLinkBetweenLayers) {
  expect_found(Kind::dynamic, "link down", [](Surgery& s) {
    const Ref upper = s.index().roots[1].ref;
    s.node(upper).down() = s.first(Ref::Type::branch);
    return upper.page();
  });
}

}  // namespace
}  // namespace quadrille::detail
