#pragma once

#include "storage/buffer_manager.hpp"
#include "storage/bytes.hpp"
#include "storage/checksum.hpp"
#include "storage/store.hpp"
#include "tests/support/files.hpp"
#include "tests/support/temporary_directory.hpp"
#include "tests/support/throws_error.hpp"

#include <gtest/gtest.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <vector>

namespace quadrille::storage {

using test::names_in;
using test::read_file;
using test::throws_error;
using test::write_file;

using Names = std::vector<std::string>;

inline constexpr IndexNumber first_index{1};
inline constexpr OpenOptions creating{.mode = Mode::create};

/// Incompressible bytes that depend on `stamp` alone.
std::vector<std::byte> noise(std::uint64_t stamp, std::size_t size);

/// Fills a page's body so that its stamp can be read back, and stray changes are noticed.
void stamp_page(Page& page, std::uint64_t stamp);
std::uint64_t stamp_of(const Page& page);
std::uint64_t stamp_of(View& view, PageNumber number);

/// What a file should hold.
struct Expected {
  std::map<PageNumber, std::uint64_t> pages;  ///< Their stamps.
  std::map<BlockKey, std::vector<std::byte>> blocks;
  std::vector<std::byte> catalog;

  PageNumber add_page(WriteView& view, std::uint64_t stamp);
  void add_pages(WriteView& view, std::size_t count);
  void restamp(WriteView& view, std::uint64_t stamp);
  void free_page(WriteView& view, PageNumber number);
  void put_block(WriteView& view, BlockKey key, std::vector<std::byte> raw);
  void set_catalog(WriteView& view, std::vector<std::byte> bytes);

  /// Through `reserve_page` and `put_page`.
  void stage_pages(WriteView& view, std::size_t count);

  void compare_pages(View& view) const;

  /// Also that there is nothing else, and that every page is accounted for exactly once.
  void compare(View& view) const;
};

/// Looks beneath the buffer manager, so that what is staged counts too.
std::size_t stored_items(const std::filesystem::path& path);

/// A new, open database.
class StorageTest : public testing::Test {
 protected:
  template <class Change>
  void commit(const Change& change) {
    const auto view = file->write();
    change(*view);
    view->commit();
  }
  void commit_pages(std::size_t count) {
    commit([&](WriteView& view) { expected.add_pages(view, count); });
  }
  void commit_stamp(std::uint64_t stamp) {
    commit([&](WriteView& view) { expected.restamp(view, stamp); });
  }
  void reopen(const OpenOptions& options = {.mode = Mode::read_write}) {
    file.reset();
    file = std::make_unique<BufferManager>(path, options);
  }

  test::TemporaryDirectory directory;
  std::filesystem::path path = directory / "test.qdb";
  std::unique_ptr<BufferManager> file = std::make_unique<BufferManager>(path, creating);
  Expected expected;
};

}  // namespace quadrille::storage
