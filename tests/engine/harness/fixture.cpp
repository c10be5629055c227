#include "tests/engine/harness/fixture.hpp"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <string>
#include <utility>

namespace quadrille::test {
namespace {

std::string setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "1";
}

std::uint64_t seed_of_current_test() {
  const testing::TestInfo& test = *testing::UnitTest::GetInstance()->current_test_info();
  std::uint64_t seed = std::stoull(setting("QUADRILLE_SEED"));
  for (const char letter : std::string(test.test_suite_name()) + test.name()) {
    seed = Random(seed).bits() + static_cast<unsigned char>(letter);
  }
  return seed;
}

}  // namespace

std::size_t lengthened(std::size_t count) {
  static const double factor = std::stod(setting("QUADRILLE_LENGTH"));
  return std::max<std::size_t>(1, static_cast<std::size_t>(static_cast<double>(count) * factor));
}

Record at(Id id, const Point& point, std::string payload) {
  return {{id, point, {}}, std::move(payload)};
}

Records numbered(const std::vector<Point>& points) {
  Records records;
  records.reserve(points.size());
  for (const Point& point : points) records.push_back(at(records.size() + 1, point));
  return records;
}

Records square_grid(std::size_t side) {
  Records records;
  for (std::size_t y = 0; y < side; ++y) {
    for (std::size_t x = 0; x < side; ++x) {
      records.push_back(at(y * side + x, {static_cast<double>(x), static_cast<double>(y)}));
    }
  }
  return records;
}

Ids sorted(Ids ids) {
  std::ranges::sort(ids);
  return ids;
}

Ids ids_of(const std::vector<Neighbor>& neighbors) {
  Ids ids(neighbors.size());
  std::ranges::transform(neighbors, ids.begin(), &Neighbor::id);
  return ids;
}

void put(WritableIndex& index, const Record& record) {
  if (record.upper.empty()) return index.put(record.id, record.point, record.payload);
  index.put(record.id, record.box(), record.payload);
}

void add(BulkLoader& loader, const Record& record) {
  if (record.upper.empty()) return loader.add(record.id, record.point, record.payload);
  loader.add(record.id, record.box(), record.payload);
}

testing::AssertionResult fails(ErrorCode code, const std::function<void()>& call,
                               std::initializer_list<std::string_view> words) {
  try {
    call();
  } catch (const Error& error) {
    const std::string_view message = error.what();
    if (error.code() != code) {
      return testing::AssertionFailure()
             << "error code " << static_cast<int>(error.code()) << ": " << message;
    }
    for (const std::string_view word : words) {
      if (message.find(word) == std::string_view::npos) {
        return testing::AssertionFailure() << "no '" << word << "' in: " << message;
      }
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

std::optional<std::size_t> heap_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  const std::size_t bytes = heap.uordblks + heap.hblkhd;
  return bytes != 0 ? std::optional(bytes) : std::nullopt;
}

EngineTest::EngineTest()
    : random(seed_of_current_test()),
      seed_trace_(__FILE__, __LINE__,
                  "QUADRILLE_SEED=" + setting("QUADRILLE_SEED") +
                      " QUADRILLE_LENGTH=" + setting("QUADRILLE_LENGTH")),
      database_(Database::open(path(), {.mode = Mode::create})) {}

void EngineTest::TearDown() { EXPECT_TRUE(is_sound(database())); }

void EngineTest::reopen(const OpenOptions& options) {
  snapshot_.reset();
  database_.reset();
  database_ = Database::open(path(), options);
}

Index EngineTest::read() { return snapshot_.emplace(database().read()).index(index_name); }

Index EngineTest::build(const Variant& variant, const Records& records) {
  if (variant.filling == Filling::bulk) {
    BulkLoader loader(database(), index_name, variant.options, {.if_exists = IfExists::replace});
    for (const Record& record : records) add(loader, record);
    EXPECT_EQ(loader.finish(), records.size());
  } else {
    WriteTransaction transaction = database().write();
    if (transaction.has_index(index_name)) transaction.drop_index(index_name);
    WritableIndex index = transaction.create_index(index_name, variant.options);
    for (const Record& record : records) put(index, record);
    transaction.commit();
  }
  return read();
}

Index EngineTest::edit(const std::function<void(WritableIndex&)>& change) {
  WriteTransaction transaction = database().write();
  WritableIndex index = transaction.index(index_name);
  change(index);
  transaction.commit();
  return read();
}

std::uint64_t EngineTest::page_reads(const std::function<void()>& action) {
  const Counters before = database().counters();
  action();
  const Counters after = database().counters();
  return after.hits + after.misses - before.hits - before.misses;
}

std::size_t EngineTest::index_pages() {
  std::size_t pages = 0;
  for_each_page(database().read(), [&](const PageInfo& page) {
    pages += page.type == "catalog" || page.type == "free list" ? 0 : 1;
    return true;
  });
  return pages;
}

Index VariantTest::build_geographic(const Records& records) {
  Variant variant = GetParam();
  variant.options.space = Space::geographic;
  return build(variant, records);
}

}  // namespace quadrille::test
