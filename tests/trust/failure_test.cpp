// A write that fails reports it, leaves the old state, and leaves the database usable.
#include "engine/transaction/open_database.hpp"
#include "tests/support/confinement.hpp"
#include "tests/support/intercepted_store.hpp"
#include "tests/trust/trust_test.hpp"

#include <atomic>

namespace quadrille::test {
namespace {

class Failures : public TrustTest {
 protected:
  static constexpr OpenOptions tight{.mode = Mode::read_write, .buffer_bytes = 16 << 10};

  /// Tries one step with the store failing at its first call, then at its second, and so on until
  /// the step succeeds. A failure that `persists` also fails the cleaning up. Returns the attempts.
  int fail_each_call(Step::Action action, Kind kind, bool persists) {
    std::atomic<int> calls = 0;
    int failing_call = 0;
    const auto store = std::make_shared<InterceptedStore>(storage::open_store(path, tight));
    store->before_call = [&] {
      const int call = ++calls;
      if (failing_call != 0 && (persists ? call >= failing_call : call == failing_call)) {
        throw Error(ErrorCode::io, "planted failure");
      }
    };
    Database database = detail::open_database(store, tight);
    const Contents before = history.contents();
    const Step step = history.next(action, kind);
    for (int attempt = 0;; ++attempt) {
      calls = 0;
      failing_call = 1 + attempt;
      SCOPED_TRACE(testing::Message() << to_string(kind) << ", call " << failing_call);
      const auto failed = throws_error(ErrorCode::io, "planted", [&] { step.apply(database); });
      EXPECT_EQ(static_cast<bool>(failed), calls >= failing_call) << failed.message();
      failing_call = 0;
      EXPECT_TRUE(holds(database.read(), failed ? before : history.contents()));
      if (!failed || HasFailure()) return attempt;
    }
  }

  /// Expects a large load and a large transaction to run out of space, and a small one to fit.
  void expect_to_run_out(const std::string& cause) {
    Database database = open();
    Step large = History(seed).next(Step::Action::staged_replace, Kind::pr);
    for (const auto action : {Step::Action::staged_replace, Step::Action::edit}) {
      large.action = action;
      EXPECT_TRUE(throws_error(ErrorCode::no_space, cause, [&] { large.apply(database); }));
      EXPECT_TRUE(holds(database.read(), history.contents()));
    }
    history.next(Step::Action::edit, Kind::pr).apply(database);
    EXPECT_TRUE(holds(open().read(), history.contents()));
    EXPECT_TRUE(is_tidy());
  }
};

TEST_F(Failures, AtEveryCallOfAnEdit) {
  for (const Kind kind : every_kind) EXPECT_GT(fail_each_call(Step::Action::edit, kind, false), 10);
}

TEST_F(Failures, AtEveryCallOfALoadOrADrop) {
  for (const bool persists : {false, true}) {
    const Kind kind = persists ? Kind::dynamic : Kind::pr;
    EXPECT_GT(fail_each_call(Step::Action::append, kind, persists), 10);
    EXPECT_GT(fail_each_call(Step::Action::replace, kind, persists), 10);
    EXPECT_GT(fail_each_call(Step::Action::drop, kind, persists), 5);
  }
}

TEST_F(Failures, AtEveryCallOfAStagedLoad) {
  EXPECT_GT(fail_each_call(Step::Action::staged_replace, Kind::compressed, false), 10);
  EXPECT_GT(fail_each_call(Step::Action::staged_replace, Kind::kd, true), 10);
}

TEST_F(Failures, AtAFileSizeLimit) {
  EXPECT_TRUE(succeeds_in_child([&] {
    limit_file_size(std::filesystem::file_size(path) + 500'000);
    expect_to_run_out("file-size limit");

    limit_file_size(100'000);
    const auto copy = directory / "copy.qdb";
    EXPECT_TRUE(throws_error(ErrorCode::no_space, "copy.qdb", [&] { open().compact(copy); }));
    EXPECT_TRUE(throws_error(ErrorCode::no_space, "copy.qdb", [&] { open().seal(copy); }));
    EXPECT_TRUE(is_tidy());
  }));
}

TEST_F(Failures, OnAFullDisk) {
  if (!can_mount_small_disk()) GTEST_SKIP() << "mounting is not allowed here";
  const std::string bytes = read_file(path);
  EXPECT_TRUE(succeeds_in_child([&] {
    ASSERT_TRUE(mount_small_disk(directory.path(), bytes.size() + 600'000));
    write_file(path, bytes);
    expect_to_run_out("No space left");
  }));
}

TEST_F(Failures, InASmallAddressSpace) {
  if (!can_limit_address_space) GTEST_SKIP() << "the sanitizer needs all of it";
  EXPECT_TRUE(succeeds_in_child([&] {
    leave_address_space(std::size_t{400} << 20);
    Database database = open();
    advance(database, 20);
    EXPECT_TRUE(holds(database.read(), history.contents()));
  }));
}

TEST_F(Failures, InAReadOnlyPlace) {
  namespace fs = std::filesystem;
  const auto sealed = directory / "sealed.qdb";
  open().seal(sealed);
  fs::remove(directory / "test.qdb-lock");
  const std::string bytes = read_file(path);
  fs::permissions(path, fs::perms{0444});
  fs::permissions(sealed, fs::perms{0444});
  fs::permissions(directory.path(), fs::perms{0555});
  EXPECT_TRUE(succeeds_in_child([&] {
    give_up_root();
    EXPECT_TRUE(holds(Database::open(sealed).read(), history.contents()));
    EXPECT_TRUE(throws_error(ErrorCode::io, "immutable", [&] { Database::open(path); }));
    EXPECT_TRUE(holds(open({.immutable = true}).read(), history.contents()));
  }));
  fs::permissions(directory.path(), fs::perms::owner_all);
  EXPECT_TRUE(read_file(path) == bytes);
}

}  // namespace
}  // namespace quadrille::test
