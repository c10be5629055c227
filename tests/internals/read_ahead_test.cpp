#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

#include <gtest/gtest.h>

#include <fstream>
#include <string>

namespace quadrille {
namespace {

/// Whether the system has been told that this process reads the mapped file at random.
bool reads_at_random(const std::filesystem::path& file) {
  const std::string name = std::filesystem::canonical(file);
  std::ifstream maps("/proc/self/smaps");
  bool in_file = false;
  for (std::string line; std::getline(maps, line);) {
    in_file = in_file || line.ends_with(name);
    if (in_file && line.starts_with("VmFlags:")) return line.find(" rr") != std::string::npos;
  }
  ADD_FAILURE() << name << " is not mapped";
  return false;
}

TEST(ReadAhead, IsOffForAFewReadsAndOnForMany) {
  const test::TemporaryDirectory directory;
  {
    Database database = Database::open(directory / "writable", {.mode = Mode::create});
    BulkLoader loader(database, "points", {});
    for (Id id = 0; id < 200'000; ++id) loader.add(id, {static_cast<double>(id), 0});
    loader.finish();
    database.seal(directory / "sealed");
  }
  for (const char* name : {"writable", "sealed"}) {
    const Snapshot snapshot = Database::open(directory / name).read();
    const Index points = snapshot.index("points");
    EXPECT_EQ(points.count(Ball{{77, 0}, 1}), 3);
    EXPECT_TRUE(reads_at_random(directory / name)) << name;
    EXPECT_EQ(points.search(Ball{{0, 0}, 1e6}).size(), 200'000);
    EXPECT_FALSE(reads_at_random(directory / name)) << name;
  }
}

}  // namespace
}  // namespace quadrille
