// Random histories on every sort of index, against the oracle.
#include "tests/engine/harness/fixture.hpp"

#include <algorithm>
#include <string>

namespace quadrille::test {
namespace {

class Model : public VariantTest {
 protected:
  /// From one opening of the file to the next, with a snapshot of its start held throughout.
  void run_history() {
    reopen_with_some_budget();
    const Snapshot old_snapshot = database().read();
    const Oracle old_oracle = oracle_;
    for (std::size_t step = 0; step < lengthened(4); ++step) {
      SCOPED_TRACE("step " + std::to_string(step));
      if (random.one_in(3)) sampler_.change_patterns();
      if (random.one_in(6)) reopen_with_some_budget();
      ASSERT_NO_FATAL_FAILURE(random.one_in(5) ? load() : transact());
      ASSERT_TRUE(is_sound(database()));
      ASSERT_TRUE(agrees(read(), oracle_, 4));
    }
    ASSERT_TRUE(agrees(old_snapshot.index(index_name), old_oracle, 4));
  }

  void copy_and_compare() {
    const std::filesystem::path target = directory / "copy.qdb";
    if (random.one_in(3)) {
      database().compact(target);
    } else {
      database().seal(target, {.zstd = random.one_in(2)});
    }
    const Database copy = Database::open(target, {.buffer_bytes = small_budget});
    ASSERT_TRUE(is_sound(copy));
    const Snapshot snapshot = copy.read();
    EXPECT_EQ(snapshot.index(index_name).info().options, read().info().options);
    ASSERT_TRUE(agrees(snapshot.index(index_name), oracle_, 6));
  }

  void erase_everything() {
    Ids ids = stored_ids();
    random.shuffle(ids);
    const Index emptied = edit([&](WritableIndex& index) {
      for (const Id id : ids) {
        ASSERT_TRUE(index.erase(id));
        oracle_.erase(id);
        if (oracle_.records().size() == 3) {
          ASSERT_TRUE(agrees(index, oracle_, 3));
        }
      }
    });
    ASSERT_TRUE(agrees(emptied, oracle_, 3));
  }

 private:
  static constexpr std::size_t small_budget = 32 << 10;

  testing::AssertionResult agrees(const Index& index, const Oracle& oracle, std::size_t rounds) {
    return answers_agree(index, oracle, sampler_, random, rounds);
  }

  void reopen_with_some_budget() {
    reopen({.mode = Mode::read_write, .buffer_bytes = random.one_in(3) ? 64 << 20 : small_budget});
  }

  /// Enough for a few levels of nodes.
  std::size_t some_count() {
    const std::size_t many = options().leaf_capacity == 0 ? 900 : 150;
    return 1 + random.below(random.one_in(4) ? 8 : many);
  }

  [[nodiscard]] Ids stored_ids() const {
    Ids ids;
    for (const auto& [id, record] : oracle_.records()) ids.push_back(id);
    return ids;
  }

  void transact() {
    const Oracle before = oracle_;
    WriteTransaction transaction = database().write();
    WritableIndex index = transaction.index(index_name);
    for (int burst = random.integer(1, 4); burst > 0; --burst) {
      ASSERT_NO_FATAL_FAILURE(change(index));
      if (random.one_in(2)) {
        ASSERT_TRUE(agrees(index, oracle_, 2));
      }
    }
    if (random.one_in(6)) index.refresh_locator();
    if (random.one_in(5)) {
      if (random.one_in(2)) transaction.rollback();
      oracle_ = before;
    } else {
      transaction.commit();
    }
  }

  /// A burst that mostly adds, mostly moves or mostly erases, or a region erased.
  void change(WritableIndex& index) {
    enum class Action { add, move, erase };
    if (random.one_in(8)) return erase_region(index);
    Ids ids = stored_ids();
    const auto any_action = [&] {
      return random.pick({Action::add, Action::add, Action::move, Action::erase});
    };
    const Action usual = ids.size() > 3000 ? Action::erase : any_action();
    for (std::size_t remaining = some_count(); remaining > 0; --remaining) {
      const Action action = random.one_in(4) ? any_action() : usual;
      const Id id =
          action == Action::add || ids.empty() ? sampler_.id() : ids[random.below(ids.size())];
      if (action == Action::erase) {
        ASSERT_EQ(index.erase(id), oracle_.erase(id)) << id;
        continue;
      }
      Record record = sampler_.record(id);
      const auto old = oracle_.records().find(id);
      if (old == oracle_.records().end()) {
        ids.push_back(id);
      } else if (random.one_in(8)) {
        static_cast<Entry&>(record) = old->second;
      }
      put(index, record);
      oracle_.put(record);
    }
  }

  void erase_region(WritableIndex& index) {
    const Question question = sampler_.question(oracle_);
    ASSERT_TRUE(region_agrees(index, oracle_, question));
    const Ids ids = index.search(to_region(question));
    ASSERT_EQ(index.erase(to_region(question)), ids.size());
    for (const Id id : ids) oracle_.erase(id);
  }

  void load() {
    const IfExists mode = random.one_in(3) ? IfExists::replace : IfExists::append;
    Records records = sampler_.records(2 * some_count());
    if (mode == IfExists::append) {
      std::erase_if(records,
                    [&](const Record& record) { return oracle_.records().contains(record.id); });
    }
    if (random.one_in(2)) std::ranges::sort(records, {}, &Record::id);
    BulkLoader loader(database(), index_name, options(),
                      {.if_exists = mode,
                       .memory_bytes = random.pick<std::size_t>({1 << 20, 1 << 30}),
                       .threads = random.pick({1U, 3U})});
    for (const Record& record : records) add(loader, record);
    if (random.one_in(8)) return;
    ASSERT_EQ(loader.finish(), records.size());
    if (mode == IfExists::replace) oracle_ = Oracle(options());
    for (const Record& record : records) oracle_.put(record);
  }

  Oracle oracle_{options()};
  Sampler sampler_{options(), random};
};

TEST_P(Model, AgreesWithTheOracle) {
  build({options(), Filling::puts}, {});
  const std::size_t pages_when_empty = index_pages();
  ASSERT_NO_FATAL_FAILURE(run_history());
  ASSERT_NO_FATAL_FAILURE(run_history());
  ASSERT_NO_FATAL_FAILURE(copy_and_compare());
  ASSERT_NO_FATAL_FAILURE(erase_everything());
  EXPECT_EQ(index_pages(), pages_when_empty);
  EXPECT_EQ(statistics(read()).record_bytes, 0);
}

QUADRILLE_TEST_OVER(Model, with_capacities(every_index(), {1, 3, 0}));

}  // namespace
}  // namespace quadrille::test
