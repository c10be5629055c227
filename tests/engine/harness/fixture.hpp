// What every engine test starts from.
//
// Two environment variables steer the random tests: QUADRILLE_SEED (default 1), and
// QUADRILLE_LENGTH (default 1), a factor on the length of histories and the size of large cases.
#pragma once

#include "tests/engine/harness/agreement.hpp"
#include "tests/engine/harness/printing.hpp"
#include "tests/engine/harness/random.hpp"
#include "tests/engine/harness/variants.hpp"
#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

namespace quadrille::test {

using Ids = std::vector<Id>;
using Records = std::vector<Record>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr std::string_view index_name = "places";
inline const Box whole_plane{{-infinity, -infinity}, {infinity, infinity}};

/// `count` times the length factor.
std::size_t lengthened(std::size_t count);

Record at(Id id, const Point& point, std::string payload = {});

/// With ids from 1.
Records numbered(const std::vector<Point>& points);

/// `side` by `side` points at whole coordinates. (x, y) has the id `y * side + x`.
Records square_grid(std::size_t side);

Ids sorted(Ids ids);
Ids ids_of(const std::vector<Neighbor>& neighbors);

/// A point or a box, whichever the record is.
void put(WritableIndex& index, const Record& record);
void add(BulkLoader& loader, const Record& record);

/// The call throws `code`, with each of `words` in the message.
testing::AssertionResult fails(ErrorCode code, const std::function<void()>& call,
                               std::initializer_list<std::string_view> words = {});

/// What the allocator has handed out. Absent under the sanitizers, which replace it.
std::optional<std::size_t> heap_bytes();

/// A new database, which the checker must find sound when the test ends.
class EngineTest : public testing::Test {
 protected:
  EngineTest();
  void TearDown() override;

  [[nodiscard]] std::filesystem::path path() const { return directory / "test.qdb"; }
  Database& database() { return database_.value(); }

  /// Ends the last `read`, drops the handle and opens the file again.
  void reopen(const OpenOptions& options = {.mode = Mode::read_write});

  /// The index in a new snapshot, which lasts until the next call.
  Index read();

  /// Creates or replaces the index, and reads it.
  Index build(const Variant& variant, const Records& records);

  /// Commits what `change` does to the index, and reads it.
  Index edit(const std::function<void(WritableIndex&)>& change);

  /// How many pages `action` reads.
  std::uint64_t page_reads(const std::function<void()>& action);

  /// The pages that belong to indexes.
  std::size_t index_pages();

  TemporaryDirectory directory;
  Random random;  ///< From the seed and the test's name.

 private:
  testing::ScopedTrace seed_trace_;
  std::optional<Database> database_;
  std::optional<Snapshot> snapshot_;
};

class VariantTest : public EngineTest, public testing::WithParamInterface<Variant> {
 protected:
  using EngineTest::build;
  Index build(const Records& records) { return build(GetParam(), records); }
  Index build_geographic(const Records& records);

  static const IndexOptions& options() { return GetParam().options; }
};

#define QUADRILLE_TEST_OVER(suite, variants) \
  INSTANTIATE_TEST_SUITE_P(, suite, testing::ValuesIn(variants), testing::PrintToStringParamName())

}  // namespace quadrille::test
