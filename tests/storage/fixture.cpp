#include "tests/storage/fixture.hpp"

#include <algorithm>
#include <random>
#include <set>

namespace quadrille::storage {

std::vector<std::byte> noise(std::uint64_t stamp, std::size_t size) {
  std::mt19937_64 random(stamp);
  std::vector<std::byte> bytes(size);
  for (std::byte& byte : bytes) byte = static_cast<std::byte>(random());
  return bytes;
}

void stamp_page(Page& page, std::uint64_t stamp) {
  std::fill_n(page.at<std::uint64_t>(0), page_body_size / sizeof stamp, stamp);
}

std::uint64_t stamp_of(const Page& page) {
  const std::span words(page.at<std::uint64_t>(0), page_body_size / sizeof(std::uint64_t));
  EXPECT_EQ(std::ranges::count(words, words[0]), std::ssize(words));
  return words[0];
}

std::uint64_t stamp_of(View& view, PageNumber number) {
  return stamp_of(PageReader(view).read(number));
}

PageNumber Expected::add_page(WriteView& view, std::uint64_t stamp) {
  const PageNumber number = view.pages().allocate(PageType::leaf, first_index);
  EXPECT_EQ(stamp_of(view.pages().read(number)), 0U);
  stamp_page(view.pages().write(number), stamp);
  EXPECT_TRUE(pages.emplace(number, stamp).second) << to_string(number) << " is in use";
  return number;
}

void Expected::add_pages(WriteView& view, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) add_page(view, 1000 + pages.size());
}

void Expected::restamp(WriteView& view, std::uint64_t stamp) {
  for (auto& page : pages) stamp_page(view.pages().write(page.first), page.second = stamp);
}

void Expected::free_page(WriteView& view, PageNumber number) {
  view.pages().free(number);
  pages.erase(number);
}

void Expected::put_block(WriteView& view, BlockKey key, std::vector<std::byte> raw) {
  view.put_block(pack_block(key, raw, Effort::fast));
  blocks[key] = std::move(raw);
}

void Expected::set_catalog(WriteView& view, std::vector<std::byte> bytes) {
  view.set_catalog(bytes);
  catalog = std::move(bytes);
}

void Expected::stage_pages(WriteView& view, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const PageNumber number = view.reserve_page();
    Page page{};
    stamp_page(page, 7000 + i);
    page.trailer.checksum = page_checksum(page, number);
    view.put_page(number, page);
    EXPECT_TRUE(pages.emplace(number, 7000 + i).second) << to_string(number) << " is in use";
  }
}

void Expected::compare_pages(View& view) const {
  for (const auto& page : pages) {
    ASSERT_EQ(stamp_of(view, page.first), page.second) << to_string(page.first);
  }
}

void Expected::compare(View& view) const {
  compare_pages(view);
  EXPECT_TRUE(view.catalog() == catalog);

  std::map<BlockKey, std::vector<std::byte>> found;
  for (const IndexNumber index : view.block_owners()) {
    for (auto key = view.block_at_or_after({index, 0}); key;
         key = view.block_at_or_after({index, key->first_id + 1})) {
      found[*key] = *view.block(*key);
    }
  }
  EXPECT_TRUE(found == blocks);

  std::set<PageNumber> accounted;
  for (const auto& page : pages) accounted.insert(page.first);
  view.account([&](PageNumber number, View::Use use) {
    EXPECT_TRUE(accounted.insert(number).second) << to_string(number) << " is used twice";
    EXPECT_EQ(view.raw_page(number).has_value(), use != View::Use::free) << to_string(number);
  });
  EXPECT_EQ(accounted.size(), view.page_limit() - 1);
}

std::size_t stored_items(const std::filesystem::path& path) {
  constexpr std::uint32_t more_than_any_test_stages = 5000;
  const auto store = open_store(path, {});
  const auto reader = store->read();
  const std::uint32_t end = reader->header().page_limit + more_than_any_test_stages;
  std::size_t count = 0;
  for (std::uint32_t number = 0; number < end; ++number) {
    if (reader->page(PageNumber{number})) ++count;
  }
  for (auto block = reader->block_at_or_after({}); block;
       block = reader->block_at_or_after({block->key.index, block->key.first_id + 1})) {
    ++count;
  }
  return count;
}

}  // namespace quadrille::storage
