// Files and machines that LMDB alone would meet with a signal, a wrong message or litter.
#include "storage/lmdb/environment.hpp"
#include "tests/storage/fixture.hpp"
#include "tests/support/confinement.hpp"

#include <lmdb.h>

namespace quadrille::storage {
namespace {

namespace fs = std::filesystem;

class LmdbFile : public StorageTest {
 protected:
  /// Whether opening `bytes` fails in that way in every mode, and leaves no trace.
  static testing::AssertionResult refused(const std::string& bytes, ErrorCode code,
                                          const std::string& words) {
    const test::TemporaryDirectory place;
    write_file(place / "file", bytes);
    for (const OpenOptions& options : {OpenOptions{}, creating, OpenOptions{.immutable = true}}) {
      auto result = throws_error(code, words, [&] { BufferManager(place / "file", options); });
      if (!result) return result;
    }
    return testing::AssertionResult(read_file(place / "file") == bytes &&
                                    names_in(place.path()) == Names{"file"});
  }

  /// Runs a transaction of LMDB's own on a closed file.
  static void edit_with_lmdb(const fs::path& target, std::string key, Bytes value) {
    MDB_env* environment = nullptr;
    MDB_txn* transaction = nullptr;
    MDB_dbi main = 0;
    MDB_val lmdb_key{key.size(), key.data()};
    MDB_val lmdb_value = lmdb::value_of(value);
    ASSERT_EQ(mdb_env_create(&environment), 0);
    mdb_env_set_mapsize(environment, 1 << 24);
    ASSERT_EQ(mdb_env_open(environment, target.c_str(), MDB_NOSUBDIR | MDB_NOLOCK, 0600), 0);
    ASSERT_EQ(mdb_txn_begin(environment, nullptr, 0, &transaction), 0);
    ASSERT_EQ(mdb_dbi_open(transaction, nullptr, 0, &main), 0);
    ASSERT_EQ(mdb_put(transaction, main, &lmdb_key, &lmdb_value, 0), 0);
    ASSERT_EQ(mdb_txn_commit(transaction), 0);
    mdb_env_close(environment);
  }

  [[nodiscard]] bool ends_before_its_last_page() const {
    const lmdb::Environment environment(path, path, lmdb::Environment::Access::unlocked);
    MDB_envinfo info{};
    MDB_stat statistics{};
    mdb_env_info(environment.handle(), &info);
    mdb_env_stat(environment.handle(), &statistics);
    return fs::file_size(path) <= info.me_last_pgno * statistics.ms_psize;
  }

  /// Expects a large commit to fail with those words, and the file to stay usable.
  void expect_to_run_out(const std::string& words, std::size_t pages = 1000) {
    EXPECT_TRUE(throws_error(ErrorCode::no_space, words, [&] {
      commit([&](WriteView& view) {
        for (std::size_t done = 0; done < pages; done += 100) {
          Expected().add_pages(view, 100);
          view.trim(0);
        }
      });
    }));
    expected.compare(*file->read());
    commit_pages(1);
    expected.compare(*file->read());
  }
};

TEST_F(LmdbFile, WhatIsNotOursIsRefusedUntouched) {
  EXPECT_TRUE(refused("", ErrorCode::not_a_database, "empty"));
  EXPECT_TRUE(refused("x", ErrorCode::not_a_database, "not a Quadrille database"));
  EXPECT_TRUE(refused(std::string(20'000, 'x'), ErrorCode::not_a_database, "not a Quadrille"));
  edit_with_lmdb(directory / "other", "key", {});
  EXPECT_TRUE(refused(read_file(directory / "other"), ErrorCode::not_a_database, "another"));
}

TEST_F(LmdbFile, ANewerVersionIsRefusedUntouched) {
  file.reset();
  HeaderBytes header = encode_header({});
  store(header, 8, format_version + 1);
  edit_with_lmdb(path, "quadrille", header);
  EXPECT_TRUE(refused(read_file(path), ErrorCode::unsupported_version, "version 2"));
}

TEST_F(LmdbFile, PathsThatAreNoFileAreNamed) {
  ASSERT_EQ(mkfifo((directory / "pipe").c_str(), 0600), 0);
  const auto fails = [&](ErrorCode code, const std::string& name, const OpenOptions& options) {
    return throws_error(code, name, [&] { BufferManager(directory / name, options); });
  };
  EXPECT_TRUE(fails(ErrorCode::not_found, "absent", {}));
  EXPECT_TRUE(fails(ErrorCode::not_found, "absent", {.mode = Mode::read_write}));
  EXPECT_TRUE(fails(ErrorCode::not_found, "absent/new", creating));
  EXPECT_TRUE(fails(ErrorCode::not_a_database, "pipe", creating));
  EXPECT_TRUE(fails(ErrorCode::not_a_database, ".", creating));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "new", {.mode = Mode::create, .immutable = true}));
  EXPECT_EQ(names_in(directory.path()), (Names{"pipe", "test.qdb", "test.qdb-lock"}));
}

TEST_F(LmdbFile, ACutFileIsRefused) {
  commit_pages(20);
  const std::string whole = read_file(path);
  for (std::size_t size = 100; size < whole.size(); size += 2047) {
    EXPECT_TRUE(refused(whole.substr(0, size), ErrorCode::damaged, "cut short")) << size;
  }
}

TEST_F(LmdbFile, AWrongPageSizeIsRefused) {
  constexpr std::size_t page_size_offset = 40;
  const auto system_page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  for (const std::size_t meta : {std::size_t{0}, system_page}) {
    std::string bytes = read_file(path);
    bytes.replace(meta + page_size_offset, 4, 4, '\0');
    EXPECT_TRUE(refused(bytes, ErrorCode::damaged, "meta page"));
  }
}

TEST_F(LmdbFile, ASoundFileMayEndBeforeItsLastPage) {
  for (int i = 0; i < 4; ++i) commit_pages(5);
  commit([&](WriteView& view) { expected.restamp(view, 1); });
  commit_pages(1);
  commit([&](WriteView& view) {
    expected.put_block(view, {first_index, 1}, {});
    view.put_block(pack_block({first_index, 2}, noise(1, 1 << 20), Effort::fast));
    view.erase_block({first_index, 2});
  });
  ASSERT_TRUE(ends_before_its_last_page());
  reopen();
  expected.compare(*file->read());
  commit_pages(400);
  expected.compare(*file->read());
}

TEST_F(LmdbFile, AReadOnlyPlaceNeedsTheImmutableOption) {
  commit_pages(3);
  file.reset();
  fs::remove(lock_path_of(path));
  fs::permissions(path, fs::perms{0444});
  fs::permissions(directory.path(), fs::perms{0555});
  EXPECT_TRUE(test::succeeds_in_child([&] {
    test::give_up_root();
    EXPECT_TRUE(throws_error(ErrorCode::io, "'immutable'", [&] { reopen({}); }));
    EXPECT_TRUE(throws_error(ErrorCode::io, "Permission denied", [&] { reopen(); }));
    reopen({.immutable = true});
    expected.compare(*file->read());
  }));
  fs::permissions(directory.path(), fs::perms::owner_all);
}

TEST_F(LmdbFile, AFileSizeLimitIsNamed) {
  commit_pages(3);
  EXPECT_TRUE(test::succeeds_in_child([&] {
    reopen();
    test::limit_file_size(1'000'000);
    expect_to_run_out("file-size limit");
  }));
}

TEST_F(LmdbFile, AFullDiskIsNamed) {
  if (!test::can_mount_small_disk()) GTEST_SKIP() << "mounting is not allowed here";
  EXPECT_TRUE(test::succeeds_in_child([&] {
    ASSERT_TRUE(test::mount_small_disk(directory.path(), 1 << 20));
    reopen(creating);
    expect_to_run_out("No space left");

    file.reset();
    fs::remove(lock_path_of(path));
    write_file(directory / "filler", std::string(1 << 20, 'x'));
    EXPECT_TRUE(throws_error(ErrorCode::no_space, "test.qdb-lock", [&] { reopen(); }));
    EXPECT_TRUE(throws_error(ErrorCode::no_space, "new.qdb",
                             [&] { BufferManager(directory / "new.qdb", creating); }));
    EXPECT_FALSE(fs::exists(directory / "new.qdb"));
  }));
}

TEST_F(LmdbFile, AReadOnlyFileSystemIsNeverReadWithoutLocksUnasked) {
  if (!test::can_mount_small_disk()) GTEST_SKIP() << "mounting is not allowed here";
  const std::string bytes = read_file(path);
  EXPECT_TRUE(test::succeeds_in_child([&] {
    ASSERT_TRUE(test::mount_small_disk(directory.path(), 1 << 20));
    write_file(path, bytes);
    ASSERT_EQ(mount("", directory.path().c_str(), "", MS_REMOUNT | MS_RDONLY, ""), 0);
    EXPECT_TRUE(throws_error(ErrorCode::io, "'immutable'", [&] { reopen({}); }));
    reopen({.immutable = true});
  }));
}

TEST_F(LmdbFile, ASmallAddressSpaceGivesASmallMapAndClearErrors) {
  if (!test::can_limit_address_space) GTEST_SKIP() << "the sanitizer needs all of it";
  file.reset();
  test::ChildProcess confined([&](const test::Line& parent) {
    test::leave_address_space(std::size_t{24} << 20);
    reopen();
    test::lift_address_space_limit();
    expect_to_run_out("address space", 10'000);
    parent.send();
    parent.receive();
    EXPECT_TRUE(throws_error(ErrorCode::no_space, "open it again", [&] { file->read(); }));
    reopen();
    EXPECT_GT(file->read()->page_limit(), 8000U);
  });
  ASSERT_TRUE(confined.receive());
  reopen();
  commit_pages(8000);
  confined.send();
  EXPECT_TRUE(confined.succeeds());
}

}  // namespace
}  // namespace quadrille::storage
