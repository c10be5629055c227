// Sizes of the page list and the level hash that no small tree reaches.

#include "engine/locate/level_hash.hpp"
#include "engine/transaction/catalog.hpp"
#include "engine/transaction/describe.hpp"
#include "storage/buffer_manager.hpp"
#include "tests/support/temporary_directory.hpp"

#include <gtest/gtest.h>

#include <set>

namespace quadrille::detail {
namespace {

class LocatorStorage : public testing::Test {
 protected:
  std::size_t pages_in_use() {
    std::size_t used = 0;
    for (std::uint32_t number = 1; number < view->page_limit(); ++number) {
      used += view->raw_page(PageNumber{number}) ? 1 : 0;
    }
    return used;
  }

  test::TemporaryDirectory directory;
  storage::BufferManager buffers{directory / "locator.qdb", {.mode = Mode::create}};
  std::unique_ptr<storage::WriteView> view = buffers.write();
};

TEST_F(LocatorStorage, APageListGainsAndLosesLevels) {
  PageList list;
  std::vector<PageNumber> expected;
  const auto compare = [&] {
    std::vector<PageNumber> listed;
    std::size_t directories = 0;
    list.for_each_page(*view, [&](PageNumber page, bool is_directory) {
      if (is_directory) ++directories;
      if (!is_directory) listed.push_back(page);
    });
    ASSERT_EQ(listed, expected);
    for (std::size_t i = 0; i < expected.size(); ++i)
      ASSERT_EQ(list.at(view->pages(), i), expected[i]);
    ASSERT_EQ(pages_in_use(), expected.size() + directories);
  };
  for (const std::size_t size :
       {1, 2, 1016, 1017, 2032, 2033, 2032, 1017, 1016, 1017, 2, 1, 0, 3}) {
    while (expected.size() < size)
      expected.push_back(list.push_back(view->pages(), PageType::hash, IndexNumber{1}));
    for (; expected.size() > size; expected.pop_back()) list.pop_back(view->pages());
    compare();
  }
}

TEST_F(LocatorStorage, CollidingHashesChainAndGiveEveryPageBack) {
  Descriptor index = describe("", "points", IndexOptions{});
  LevelHash hash(view->pages(), index);
  const auto key = [](std::uint32_t i) { return LevelKey{std::uint64_t{i % 50} << 40, {0, 0}}; };
  const auto ref = [](std::uint32_t i) {
    return Ref::node(Ref::Type::branch, PageNumber{i + 1}, 0);
  };
  constexpr std::uint32_t count = 1000;
  for (std::uint32_t i = 0; i < count; ++i) hash.insert(key(i), ref(i));
  for (std::uint32_t i = 0; i < count; ++i) hash.redirect(key(i), ref(i), ref(count + i));

  std::set<PageNumber> targets;
  std::size_t pages = 0;
  for_each_hash_page(*view, index.hash, [&](PageNumber /*number*/, const Page& page) {
    ++pages;
    for (std::size_t i = 0; i < page.trailer.items; ++i)
      targets.insert(page.at<HashEntry>(0)[i].node.page());
  });
  EXPECT_EQ(pages, index.hash.buckets.size + 3);
  EXPECT_EQ(targets.size(), count);
  EXPECT_EQ(*targets.begin(), ref(count).page());

  for (std::uint32_t i = 0; i < count; ++i)
    hash.erase(key(i * 7 % count), ref(count + i * 7 % count));
  EXPECT_EQ(pages_in_use(), 0U);
}

}  // namespace
}  // namespace quadrille::detail
