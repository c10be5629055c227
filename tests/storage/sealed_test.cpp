#include "storage/buffer/chain.hpp"
#include "storage/sealed/layout.hpp"
#include "storage/sealed/sealed_store.hpp"
#include "storage/sealed/sealed_writer.hpp"
#include "tests/storage/fixture.hpp"

namespace quadrille::storage {
namespace {

class Sealed : public StorageTest {
 protected:
  Sealed() {
    commit([&](WriteView& view) {
      expected.add_pages(view, 3);
      expected.free_page(view, PageNumber{2});
      expected.set_catalog(view, noise(1, 50));
      for (std::uint64_t id = 1; id < 6; ++id) {
        expected.put_block(view, {first_index, id * 10}, noise(id, 20));
      }
    });
  }

  std::vector<std::byte> seal(bool compress) {
    const auto target = directory / (compress ? "zstd.qdb" : "raw.qdb");
    write_sealed(*file->read(), target, compress);
    const std::string text = read_file(target);
    const Bytes bytes = std::as_bytes(std::span(text));
    return {bytes.begin(), bytes.end()};
  }

  /// Reads a copy of exactly that size, so that AddressSanitizer sees any step beyond it.
  void compare_bytes(Bytes bytes) {
    const std::vector copy(bytes.begin(), bytes.end());
    expected.compare(*BufferManager(open_sealed_store(copy, nullptr, "sealed"), {}).read());
  }

  /// Changes a structure as a stranger would, keeping its check right.
  template <class Entry, class Change>
  testing::AssertionResult forgery_is_caught(std::vector<std::byte> bytes, std::size_t offset,
                                             std::uint64_t position, const Change& change) {
    auto entry = load<Entry>(bytes, offset);
    change(entry);
    entry.check = sealed::check_of(entry, position);
    store(bytes, offset, entry);
    return throws_error(ErrorCode::damaged, "sealed", [&] { compare_bytes(bytes); });
  }
};

TEST_F(Sealed, NeedsNoLockFileAndStaysSealedInAnyMode) {
  seal(false);
  BufferManager opened(directory / "raw.qdb", creating);
  EXPECT_TRUE(throws_error(ErrorCode::read_only, "sealed", [&] { opened.write(); }));
  EXPECT_EQ(names_in(directory.path()), (Names{"raw.qdb", "test.qdb", "test.qdb-lock"}));
}

TEST_F(Sealed, IsAsPrivateAsItsSource) {
  namespace fs = std::filesystem;
  fs::permissions(path, fs::perms{0600});
  seal(false);
  EXPECT_EQ(fs::status(directory / "raw.qdb").permissions(), fs::perms{0600});
}

TEST_F(Sealed, ARawPageLiesWithinOneSystemPage) {
  seal(false);
  BufferManager opened(directory / "raw.qdb", {});
  const auto view = opened.read();
  for (const auto& page : expected.pages) {
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(&PageReader(*view).read(page.first)) % 4096, 0U);
  }
}

TEST_F(Sealed, EveryCutIsRefused) {
  const std::vector<std::byte> whole = seal(true);
  for (std::size_t size = 0; size < whole.size(); ++size) {
    ASSERT_TRUE(throws_error(ErrorCode::damaged, "cut short", [&] {
      compare_bytes(Bytes(whole).first(size));
    })) << size;
  }
}

TEST_F(Sealed, NoFlippedBitGivesAWrongAnswer) {
  std::vector<std::byte> bytes = seal(true);
  std::size_t harmless = 0;
  for (std::size_t bit = 0; bit < 8 * bytes.size() && !HasFailure(); ++bit) {
    bytes[bit / 8] ^= std::byte{1} << bit % 8;
    try {
      compare_bytes(bytes);
      ++harmless;
    } catch (const Error& error) {
      EXPECT_TRUE(error.code() == ErrorCode::damaged ||
                  error.code() == ErrorCode::unsupported_version);
    }
    bytes[bit / 8] ^= std::byte{1} << bit % 8;
  }
  // Only the padding before the directories, and the entry of page 0, are never read.
  EXPECT_LT(harmless, 8 * (8 + sizeof(sealed::PageEntry)));
}

TEST_F(Sealed, ForgedOffsetsAreRefused) {
  using sealed::BlockEntry;
  using sealed::Contents;
  using sealed::PageEntry;
  const std::vector<std::byte> bytes = seal(false);
  const std::size_t page_one = load<Contents>(bytes, header_size).directories + sizeof(PageEntry);
  const std::size_t last_block = bytes.size() - sizeof(BlockEntry);
  for (const std::uint64_t wrong : {bytes.size() - 1, std::uint64_t{1} << 59, UINT64_MAX - 100}) {
    EXPECT_TRUE(forgery_is_caught<Contents>(bytes, header_size, 0,
                                            [&](auto& entry) { entry.directories = wrong; }));
    EXPECT_TRUE(forgery_is_caught<Contents>(bytes, header_size, 0,
                                            [&](auto& entry) { entry.block_count += wrong; }));
    EXPECT_TRUE(forgery_is_caught<PageEntry>(bytes, page_one, 1,
                                             [&](auto& entry) { entry.offset = wrong; }));
    EXPECT_TRUE(forgery_is_caught<BlockEntry>(bytes, last_block, 4,
                                              [&](auto& entry) { entry.offset = wrong; }));
  }
  for (const std::uint32_t wrong : {1U, 4081U, UINT32_MAX}) {
    EXPECT_TRUE(
        forgery_is_caught<PageEntry>(bytes, page_one, 1, [&](auto& entry) { entry.size = wrong; }));
  }
}

TEST_F(Sealed, UnknownFlagsAskForANewerVersion) {
  std::vector<std::byte> bytes = seal(true);
  auto contents = load<sealed::Contents>(bytes, header_size);
  contents.flags |= 2;
  contents.check = sealed::check_of(contents, 0);
  store(bytes, header_size, contents);
  EXPECT_TRUE(
      throws_error(ErrorCode::unsupported_version, "flags 3", [&] { compare_bytes(bytes); }));
}

TEST_F(Sealed, ThePageLimitIsBoundedByTheFile) {
  std::vector<std::byte> bytes = seal(true);
  store(bytes, 0, encode_header({.page_limit = UINT32_MAX}));
  EXPECT_TRUE(throws_error(ErrorCode::damaged, "does not fit", [&] { compare_bytes(bytes); }));
}

TEST_F(Sealed, ACircularCatalogIsRefused) {
  const PageNumber head = file->read()->header().catalog;
  commit([&](WriteView& view) { set_next_in_chain(view.pages().write(head), head); });
  EXPECT_TRUE(throws_error(ErrorCode::damaged, "circle", [&] { compare_bytes(seal(false)); }));
}

}  // namespace
}  // namespace quadrille::storage
