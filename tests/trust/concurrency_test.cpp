#include "tests/trust/trust_test.hpp"

#include <algorithm>
#include <atomic>
#include <thread>

namespace quadrille::test {
namespace {

/// Knows every state that the writer will pass through.
class BesideAWriter : public TrustTest {
 protected:
  BesideAWriter() {
    states.push_back(history.contents());
    for (int step = 0; step < 24; ++step) {
      steps.push_back(step == 12 ? history.next(Step::Action::staged_replace, Kind::pr)
                                 : history.next(Step::Action::edit, every_kind[step % 6]));
      states.push_back(history.contents());
    }
  }

  /// Looks until the last state shows. Each look must be sound, and find a state no older than the
  /// one before. `progress` is called in the middle of each.
  void watch(const std::function<Snapshot()>& look, const std::function<void()>& progress) const {
    for (auto state = states.begin(); state != states.end() - 1 && !HasFailure();) {
      const Snapshot snapshot = look();
      state = std::find(state, states.end(), contents_of(snapshot));
      progress();
      ASSERT_NE(state, states.end());
      ASSERT_TRUE(holds(snapshot, *state));
    }
  }

  /// Runs `watch` on other threads, and commits at most two steps for each of their looks.
  void write_while_threads_watch(Database& database, std::size_t count,
                                 const std::function<Snapshot()>& look) const {
    std::atomic<std::size_t> looks = 0;
    const auto progress = [&](std::size_t more) {
      looks += more;
      looks.notify_one();
    };
    std::vector<std::jthread> watchers(count);
    for (auto& watcher : watchers) {
      watcher = std::jthread([&] {
        EXPECT_NO_THROW(watch(look, [&] { progress(1); }));
        progress(steps.size());
      });
    }
    for (std::size_t step = 0; step < steps.size(); ++step) {
      looks.wait(step / 2);
      EXPECT_NO_THROW(steps[step].apply(database));
    }
  }

  std::vector<Step> steps;
  std::vector<Contents> states;
};

TEST_F(BesideAWriter, ThreadsSeeSteadySnapshots) {
  Database database = open({.mode = Mode::read_write, .buffer_bytes = 256 << 10});
  const Snapshot oldest = database.read();
  write_while_threads_watch(database, 3, [&] {
    EXPECT_TRUE(contents_of(oldest) == states.front());
    return database.read();
  });
}

TEST_F(BesideAWriter, ThreadsThatOpenTheFileAgainSeeSteadySnapshots) {
  Database database = open();
  write_while_threads_watch(database, 2, [&] { return open({}).read(); });
}

TEST_F(BesideAWriter, ThreadsCompactAndSealWholeStates) {
  Database database = open();
  int copies = 0;
  write_while_threads_watch(database, 1, [&] {
    const auto target = directory / ("copy" + std::to_string(++copies));
    copies % 3 == 0 ? database.compact(target) : database.seal(target, {.zstd = copies % 3 == 1});
    return Database::open(target).read();
  });
}

TEST_F(BesideAWriter, ProcessesSeeSteadySnapshots) {
  const auto read = [&](const Line& parent) {
    const Database database = open({});
    const Snapshot oldest = database.read();
    watch([&] { return database.read(); }, [&] { parent.send(); });
    EXPECT_TRUE(holds(oldest, states.front()));
  };
  ChildProcess first(read);
  ChildProcess second(read);
  Database database = open();
  for (const Step& step : steps) {
    first.receive();
    second.receive();
    step.apply(database);
  }
  std::jthread drain([&] {
    while (second.receive()) continue;
  });
  while (first.receive()) continue;
  EXPECT_TRUE(first.succeeds());
  EXPECT_TRUE(second.succeeds());
}

class Handles : public TrustTest {
 protected:
  static constexpr int rounds = 25;

  /// Each round reads what the one before wrote, so an overlap would lose a record.
  void count_up() const {
    Database database = open();
    for (int round = 0; round < rounds; ++round) {
      WriteTransaction transaction = database.write();
      WritableIndex index = transaction.has_index("count") ? transaction.index("count")
                                                           : transaction.create_index("count");
      index.put(index.size(), {1, static_cast<double>(round)});
      transaction.commit();
    }
  }

  void expect_count(int writers) const {
    const Snapshot snapshot = open().read();
    EXPECT_EQ(snapshot.index("count").size(), static_cast<std::uint64_t>(writers * rounds));
    EXPECT_TRUE(is_sound(snapshot));
  }
};

TEST_F(Handles, ThreadsThatWriteQueue) {
  {
    const std::jthread first([&] { count_up(); });
    const std::jthread second([&] { count_up(); });
    Database database = open();
    history.next(Step::Action::staged_replace, Kind::pr).apply(database);
  }
  expect_count(2);
}

TEST_F(Handles, ProcessesThatWriteQueue) {
  ChildProcess first([&](const Line&) { count_up(); });
  ChildProcess second([&](const Line&) { count_up(); });
  Database database = open();
  history.next(Step::Action::staged_replace, Kind::pr).apply(database);
  EXPECT_TRUE(first.succeeds());
  EXPECT_TRUE(second.succeeds());
  expect_count(2);
}

TEST_F(Handles, ASecondWriteOnOneThreadIsRefusedAndHarmsNothing) {
  Database database = open();
  WriteTransaction transaction = database.write();
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "already", [&] { database.write().commit(); }));
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "already", [&] { open().write().commit(); }));
  EXPECT_TRUE(throws_error(ErrorCode::misuse, "already",
                           [&] { BulkLoader(database, "loaded", {}).finish(); }));
  transaction.create_index("made");
  transaction.commit();
  EXPECT_TRUE(database.read().has_index("made"));
}

TEST_F(Handles, OtherThreadsCannotUseAWriteTransactionButMayDestroyIt) {
  Database database = open();
  WriteTransaction transaction = database.write();
  WritableIndex index = transaction.index("pr");
  index.put(9999, {1, 1});
  std::jthread([&] {
    EXPECT_TRUE(throws_error(ErrorCode::misuse, "thread", [&] { index.put(1, {2, 2}); }));
    EXPECT_TRUE(throws_error(ErrorCode::misuse, "thread", [&] { transaction.commit(); }));
    const WriteTransaction taken = std::move(transaction);
  }).join();
  advance(database, 1);
  EXPECT_TRUE(holds(database.read(), history.contents()));
}

TEST_F(Handles, AForkedChildMustOpenTheFileAgain) {
  std::optional<Database> database = open();
  Snapshot snapshot = database->read();
  const Contents before = history.contents();
  const Index index = snapshot.index("pr");
  WriteTransaction transaction = database->write();
  transaction.index("pr").put(9999, {1, 1});
  ChildProcess child([&](const Line& parent) {
    const auto refused = [](const std::function<void()>& call) {
      return throws_error(ErrorCode::misuse, "fork", call);
    };
    EXPECT_TRUE(refused([&] { std::ignore = database->read(); }));
    EXPECT_TRUE(refused([&] { std::ignore = index.nearest({0, 0}, 1); }));
    EXPECT_TRUE(refused([&] { transaction.commit(); }));
    snapshot.close();
    { const WriteTransaction destroyed = std::move(transaction); }
    parent.send();
    database = open();
    advance(*database, 10);
  });
  child.receive();
  transaction.rollback();
  ASSERT_TRUE(child.succeeds());
  for (int step = 0; step < 10; ++step) history.next();
  EXPECT_TRUE(holds(database->read(), history.contents()));
  EXPECT_TRUE(holds(snapshot, before));
}

TEST_F(Handles, AKilledReaderDoesNotMakeTheFileGrow) {
  Database database = open();
  ChildProcess reader([&](const Line& parent) {
    const Snapshot snapshot = open({}).read();
    parent.send();
    parent.receive();
  });
  ASSERT_TRUE(reader.receive());
  const Step step = history.next(Step::Action::replace, Kind::pr);
  const auto growth = [&] {
    const std::uintmax_t size = std::filesystem::file_size(path);
    for (int round = 0; round < 20; ++round) step.apply(database);
    return std::filesystem::file_size(path) - size;
  };
  const std::uintmax_t beside_a_live_reader = growth();
  reader.kill();
  EXPECT_LT(growth(), beside_a_live_reader / 4);
}

TEST_F(Handles, CopiesRefuseToOverwrite) {
  const Database database = open();
  write_file(directory / "taken", "precious");
  for (const auto& target : {directory / "taken", path}) {
    const std::string name = target.filename();
    EXPECT_TRUE(throws_error(ErrorCode::already_exists, name, [&] { database.compact(target); }));
    EXPECT_TRUE(throws_error(ErrorCode::already_exists, name, [&] { database.seal(target); }));
  }
  EXPECT_EQ(read_file(directory / "taken"), "precious");
  EXPECT_EQ(names_in(directory.path()), (Names{"taken", "test.qdb", "test.qdb-lock"}));
  EXPECT_TRUE(holds(database.read(), history.contents()));
}

}  // namespace
}  // namespace quadrille::test
