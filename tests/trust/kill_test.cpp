#include "storage/store.hpp"
#include "tests/trust/trust_test.hpp"

#include <chrono>
#include <iostream>
#include <optional>
#include <thread>

namespace quadrille::test {
namespace {

/// How long to let some work run before a kill. It adapts to the work and to the machine, so that
/// kills spread over the whole of it, and about one in five comes just too late.
class KillTimer {
 public:
  void wait(std::mt19937_64& random) const {
    std::this_thread::sleep_for(window_ * std::uniform_real_distribution<>()(random));
  }
  void learn(bool too_late) { window_ *= too_late ? 0.7 : 1.1; }

 private:
  std::chrono::duration<double, std::milli> window_{8};
};

class Kills : public TrustTest {
 protected:
  /// Lets a writer commit `steps`, and kills it during the last. Returns whether it had
  /// acknowledged that one too.
  bool kill_writer(const std::vector<Step>& steps, const KillTimer& timer) {
    ChildProcess writer([&](const Line& parent) {
      // So small a budget sends pages to the store in mid-transaction.
      Database database = open({.mode = Mode::read_write, .buffer_bytes = 64 << 10});
      parent.send();
      for (const Step& step : steps) {
        step.apply(database);
        parent.send();
      }
      parent.receive();
    });
    for (std::size_t step = 0; step < steps.size(); ++step) EXPECT_TRUE(writer.receive());
    timer.wait(random);
    EXPECT_TRUE(writer.kill());
    return writer.receive().has_value();
  }

  [[nodiscard]] bool has_staged_load() const {
    return storage::open_store(path, {})->read()->header().staged != storage::IndexNumber::none;
  }

  std::mt19937_64 random{seed};
};

TEST_F(Kills, AtRandomMomentsLoseNoCommitAndShowNoPartOfOne) {
  const std::uint64_t kills = number_from_environment("QUADRILLE_KILLS", 200);
  std::map<Step::Action, KillTimer> timers;
  std::map<std::string, int> outcomes;
  for (std::uint64_t kill = 0; kill < kills; ++kill) {
    SCOPED_TRACE(testing::Message() << "kill " << kill);
    std::vector<Step> steps;
    if (random() % 2 == 0) steps.push_back(history.next());
    History completed = history;
    const auto action = static_cast<Step::Action>(kill % Step::actions);
    steps.push_back(completed.next(action, every_kind[random() % std::size(every_kind)]));

    // With a bystander the locks must be recovered; without one they are made anew.
    std::optional<Database> bystander;
    if (random() % 2 == 0) bystander = open();
    const bool acknowledged = kill_writer(steps, timers[action]);
    timers[action].learn(acknowledged);
    const bool staged = has_staged_load();
    if (bystander) bystander->write().rollback();

    const Snapshot snapshot = open({}).read();
    const bool committed = contents_of(snapshot) == completed.contents();
    if (acknowledged || committed) history = completed;
    ASSERT_TRUE(holds(snapshot, history.contents()));
    ASSERT_TRUE(is_tidy());
    ++outcomes[acknowledged ? "acknowledged" : committed ? "committed" : staged ? "staged" : "old"];
  }
  std::cout << "Kills by outcome: " << testing::PrintToString(outcomes) << '\n';
}

TEST_F(Kills, OfACopyLeaveNoTargetOrAWholeOne) {
  KillTimer timer;
  const auto target = directory / "copy.qdb";
  for (int kill = 0; kill < 30; ++kill) {
    const auto copy = [&] { kill % 2 == 0 ? open({}).compact(target) : open({}).seal(target); };
    ChildProcess copier([&](const Line& parent) {
      parent.send();
      copy();
      parent.receive();
    });
    copier.receive();
    timer.wait(random);
    ASSERT_TRUE(copier.kill());
    timer.learn(std::filesystem::exists(target));
    if (std::filesystem::exists(target)) {
      ASSERT_TRUE(holds(Database::open(target).read(), history.contents()));
      std::filesystem::remove(target);
    }
    copy();
    std::filesystem::remove(target);
    ASSERT_TRUE(is_tidy()) << testing::PrintToString(names_in(directory.path()));
  }
}

}  // namespace
}  // namespace quadrille::test
