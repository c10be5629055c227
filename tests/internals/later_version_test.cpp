// What a later version might write is refused by name, and never misread or dropped.

#include "engine/transaction/catalog.hpp"
#include "storage/buffer_manager.hpp"
#include "tests/support/temporary_directory.hpp"
#include "tests/support/throws_error.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

namespace quadrille::detail {
namespace {

class LaterVersion : public testing::Test {
 protected:
  LaterVersion() {
    WriteTransaction transaction = database.write();
    transaction.create_index("points").put(1, {2, 3});
    transaction.commit();
    catalog = read_catalog(*buffers.read());
  }

  void expect_refused(const std::vector<std::byte>& catalog_bytes, std::string_view words) {
    const auto view = buffers.write();
    view->set_catalog(catalog_bytes);
    view->commit();
    constexpr ErrorCode code = ErrorCode::unsupported_version;
    EXPECT_TRUE(test::throws_error(code, words, [&] { database.read().close(); }));
    EXPECT_TRUE(test::throws_error(code, words, [&] { database.write().commit(); }));
  }

  void expect_refused(const IndexOptions& options, std::string_view words) {
    catalog.at("points").options = options;
    expect_refused(encode_catalog(catalog), words);
  }

  test::TemporaryDirectory directory;
  Database database = Database::open(directory / "later.qdb", {.mode = Mode::create});
  storage::BufferManager buffers{directory / "later.qdb", {.mode = Mode::read_write}};
  Catalog catalog;
};

TEST_F(LaterVersion, AnUnknownOption) {
  expect_refused({.kind = Kind{200}}, "\"points\", of kind 200");
  expect_refused({.space = Space{201}}, "\"points\", of space 201");
  expect_refused({.balance = Balance{202}}, "\"points\", of balance 202");
  expect_refused({.shape = Shape{203}}, "\"points\", of shape 203");
}

TEST_F(LaterVersion, MoreInTheCatalog) {
  std::vector<std::byte> bytes = encode_catalog(catalog);
  bytes.push_back(std::byte{1});
  expect_refused(bytes, "the end of its catalog");
}

TEST_F(LaterVersion, AnUnknownTypeOfPage) {
  const auto view = buffers.write();
  view->pages().write(catalog.at("points").root().page()).trailer.type = PageType{200};
  view->commit();

  const Snapshot snapshot = database.read();
  EXPECT_TRUE(test::throws_error(ErrorCode::damaged, "its type is unknown", [&] {
    static_cast<void>(snapshot.index("points").nearest({0, 0}, 1));
  }));
  const std::vector<Fault> faults = check(snapshot);
  ASSERT_FALSE(faults.empty());
  EXPECT_NE(faults[0].message.find("its type is unknown"), std::string::npos);
}

}  // namespace
}  // namespace quadrille::detail
