#include "storage/new_file.hpp"

#include "tests/storage/fixture.hpp"
#include "tests/support/child_process.hpp"

#include <random>

namespace quadrille::storage {
namespace {

class NewFiles : public testing::Test {
 protected:
  test::TemporaryDirectory directory;
  std::filesystem::path target = directory / "target";
};

TEST_F(NewFiles, AppearOnlyWhenPublished) {
  {
    NewFile file(target);
    BufferManager(file.path(), creating).write();
    EXPECT_FALSE(std::filesystem::exists(target));
    file.publish();
  }
  EXPECT_EQ(names_in(directory.path()), Names{"target"});
  Expected().compare(*BufferManager(target, {}).read());
}

TEST_F(NewFiles, LeaveNothingWhenAbandoned) {
  BufferManager(NewFile(target).path(), creating).write();
  EXPECT_EQ(names_in(directory.path()), Names{});
}

TEST_F(NewFiles, NeverOverwrite) {
  NewFile file(target);
  write_file(file.path(), "late");
  write_file(target, "first");
  write_file(directory / "target-lock", "in use");
  EXPECT_TRUE(throws_error(ErrorCode::already_exists, "target", [&] { file.publish(); }));
  EXPECT_TRUE(throws_error(ErrorCode::already_exists, "target", [&] { NewFile{target}; }));
  EXPECT_EQ(read_file(target), "first");
  EXPECT_EQ(read_file(directory / "target-lock"), "in use");

  std::filesystem::create_symlink("nowhere", directory / "link");
  EXPECT_TRUE(
      throws_error(ErrorCode::already_exists, "link", [&] { NewFile{directory / "link"}; }));
}

TEST_F(NewFiles, SweepOnlyWhatTheDeadLeft) {
  test::ChildProcess maker([&](const test::Line& parent) {
    const NewFile file(target);
    const NewFile nested(file.path());
    const BufferManager database(nested.path(), creating);
    parent.send();
    parent.receive();
  });
  ASSERT_TRUE(maker.receive());
  const NewFile beside_the_living(target);
  EXPECT_EQ(names_in(directory.path()).size(), 2U);
  maker.kill();
  const NewFile after_the_dead(target);
  EXPECT_EQ(names_in(directory.path()), Names{});
}

TEST_F(NewFiles, AKillDuringCreationLeavesNoUnopenableDatabase) {
  constexpr unsigned seed = 5;
  SCOPED_TRACE(testing::Message() << "seed " << seed);
  std::mt19937 random(seed);
  for (int round = 0; round < 60; ++round) {
    test::ChildProcess creator([&](const test::Line& parent) {
      parent.send();
      for (;; std::filesystem::remove(target)) BufferManager(target, creating).read();
    });
    creator.receive();
    usleep(static_cast<useconds_t>(random() % 3000));
    ASSERT_TRUE(creator.kill());
    Expected().compare(*BufferManager(target, creating).read());
    ASSERT_EQ(names_in(directory.path()), (Names{"target", "target-lock"}));
    std::filesystem::remove(target);
  }
}

}  // namespace
}  // namespace quadrille::storage
