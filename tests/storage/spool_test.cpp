#include "storage/spool.hpp"

#include "tests/storage/fixture.hpp"
#include "tests/support/confinement.hpp"

#include <algorithm>

namespace quadrille::storage {
namespace {

class Spools : public testing::Test {
 protected:
  static constexpr std::size_t mebibyte = std::size_t{1} << 20;

  /// In pieces from nothing to more than any buffer.
  void append_data(Spool& spool) {
    Bytes rest = data;
    for (std::size_t piece = 0; !rest.empty(); piece = (piece * 7 + 1) % 700'000) {
      const Bytes part = rest.first(std::min(piece, rest.size()));
      spool.append(part);
      rest = rest.subspan(part.size());
    }
  }

  void expect_to_run_out(const std::filesystem::path& place, ErrorCode code) {
    Spool appended(place, 1000);
    EXPECT_TRUE(throws_error(code, place.native(), [&] { append_data(appended); }));
    EXPECT_TRUE(throws_error(code, place.native(), [&] { Spool(place, 0).allocate(data.size()); }));
  }

  static std::size_t resident_bytes() {
    std::size_t total = 0;
    std::size_t resident = 0;
    std::ifstream("/proc/self/statm") >> total >> resident;
    return resident * getpagesize();
  }

  test::TemporaryDirectory directory;
  std::vector<std::byte> data = noise(1, 3 * mebibyte);
};

TEST_F(Spools, HoldTheSameBytesWithinAndBeyondTheBudget) {
  for (const std::size_t budget : {std::size_t{0}, mebibyte, data.size() - 1, data.size()}) {
    Spool first(directory.path(), budget);
    append_data(first);
    Spool spool = std::move(first);
    EXPECT_EQ(spool.spilled(), budget < data.size());
    EXPECT_EQ(spool.size(), data.size());
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(spool.map().data()) % 4096, 0U);
    EXPECT_TRUE(std::ranges::equal(spool.map(), data));
    spool.map().back() = ~data.back();
    spool.release_resident();
    EXPECT_EQ(spool.map().back(), ~data.back());
    EXPECT_EQ(names_in(directory.path()), Names{});
  }
}

TEST_F(Spools, MayBeEmpty) {
  EXPECT_TRUE(Spool(directory.path(), 0).map().empty());
  EXPECT_TRUE(Spool(directory.path(), 0).allocate(0).empty());
}

TEST_F(Spools, GiveBackResidentMemory) {
  Spool spool(directory.path(), mebibyte);
  const std::span<std::byte> bytes = spool.allocate(32 * mebibyte);
  std::ranges::fill(bytes, std::byte{7});
  const std::size_t before = resident_bytes();
  spool.release_resident();
  EXPECT_LT(resident_bytes() + 24 * mebibyte, before);
  EXPECT_EQ(bytes[bytes.size() / 2], std::byte{7});
}

TEST_F(Spools, NeedTheirDirectoryOnlyToSpill) {
  Spool small(directory / "absent", data.size());
  append_data(small);
  expect_to_run_out(directory / "absent", ErrorCode::not_found);
}

TEST_F(Spools, NameADirectoryThatRefusesThem) {
  std::filesystem::permissions(directory.path(), std::filesystem::perms{0555});
  EXPECT_TRUE(test::succeeds_in_child([&] {
    test::give_up_root();
    expect_to_run_out(directory.path(), ErrorCode::io);
  }));
}

TEST_F(Spools, ReportAFileSizeLimit) {
  EXPECT_TRUE(test::succeeds_in_child([&] {
    test::limit_file_size(mebibyte);
    expect_to_run_out(directory.path(), ErrorCode::no_space);
  }));
}

TEST_F(Spools, ReportAFullDisk) {
  if (!test::can_mount_small_disk()) GTEST_SKIP() << "mounting is not allowed here";
  EXPECT_TRUE(test::succeeds_in_child([&] {
    ASSERT_TRUE(test::mount_small_disk(directory.path(), mebibyte));
    expect_to_run_out(directory.path(), ErrorCode::no_space);
  }));
}

}  // namespace
}  // namespace quadrille::storage
