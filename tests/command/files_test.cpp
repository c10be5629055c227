// Copies, read-only places, and files that are damaged or not ours.
#include "tests/command/command_test.hpp"
#include "tools/output/text.hpp"

#include <quadrille/inspect.hpp>

#include <sys/stat.h>

#include <random>

namespace quadrille::test {
namespace {

/// Every way of reading a file, with "@" for its name.
const std::vector<std::string> reading_calls = {
    "query @ --box 3,3,30,30",
    "query @ --near 9,9 -k 50",
    "locate @ 9,9",
    "dump @ --stats",
    "dump @ --records",
    "dump @ --records --salvage",
    "dump @ --tree",
    "dump @ --pages",
    "dump @ --page 3 --hex",
    "dump @ --svg",
    "check @",
};

std::string call_on(std::string call, const std::string& file) {
  return call.replace(call.find('@'), 1, file);
}

class Files : public CommandTest {
 protected:
  void SetUp() override { load_grid("t.qdb", 40); }

  /// Flips a bit in the middle of the first leaf page, and returns the page's number.
  [[nodiscard]] std::string damage_a_leaf(const std::string& file) const {
    PageContents page;
    {
      const Snapshot snapshot = Database::open(path(file)).read();
      for_each_page(snapshot, [&](const PageInfo& info) {
        page = read_page(snapshot, info.number);
        return info.type != "leaf";
      });
    }
    std::string bytes = read_file(path(file));
    const std::string_view stored(reinterpret_cast<const char*>(page.bytes.data()),
                                  page.bytes.size());
    bytes.at(bytes.find(stored) + stored.size() / 2) ^= 1;
    write_file(path(file), bytes);
    return std::to_string(page.info.number);
  }

  [[nodiscard]] std::size_t files() const {
    return std::distance(std::filesystem::directory_iterator(path("")), {});
  }
};

TEST_F(Files, ReadingChangesNoByte) {
  const std::string before = read_file(path("t.qdb"));
  for (const std::string& call : reading_calls) out(call_on(call, "t.qdb"));
  out("compact t.qdb copy.qdb");
  out("seal t.qdb sealed.qdb");
  EXPECT_TRUE(read_file(path("t.qdb")) == before);
}

TEST_F(Files, CopiesHoldTheSameRecordsAndNeverOverwrite) {
  const std::string records = out("dump t.qdb --records");
  for (const std::string call : {"compact t.qdb a.qdb", "seal t.qdb b.qdb",
                                 "seal --zstd t.qdb c.qdb", "compact c.qdb d.qdb"}) {
    const std::string copy = split(call, ' ').back();
    out(call);
    expect_failure(1, call, copy);
    EXPECT_TRUE(out("dump " + copy + " --records") == records) << call;
    for (const std::string& reading : reading_calls) out(call_on(reading, copy));
  }
  EXPECT_FALSE(std::filesystem::exists(path("b.qdb-lock")));
  EXPECT_TRUE(contains(out("dump c.qdb --format json"), R"("sealed":true,"zstd":true)"));
  expect_failure(1, "erase b.qdb 1", "sealed");
  out("erase d.qdb 1");
}

TEST_F(Files, ACopyCanHoldOneIndexOfSeveral) {
  out("load t.qdb - --index towns", towns);
  const std::size_t before = files();
  out("seal t.qdb towns.qdb --index towns");
  expect_failure(1, "compact t.qdb none.qdb --index none", "towns");
  EXPECT_EQ(files(), before + 1);
  EXPECT_EQ(out("query towns.qdb --id 8"), "id,x,y,name\n8,90,5,Miami\n");
}

TEST_F(Files, AReadOnlyPlaceNeedsImmutableOrASealedFile) {
  std::filesystem::create_directory(path("shelf"));
  out("compact t.qdb shelf/t.qdb");
  out("seal t.qdb shelf/sealed.qdb");
  // Root may write anywhere, until it gives that right up.
  const std::string as_user = geteuid() == 0 ? "setpriv --bounding-set=-dac_override " : "";
  if (script("chmod -R a-w shelf; " + as_user + "test ! -w shelf").status != 0) {
    GTEST_SKIP() << "this user cannot be kept from writing";
  }
  const std::string query = as_user + "quadrille query --at 1,0 --format ids shelf/";
  const CommandResult refused = script(query + "t.qdb");
  EXPECT_EQ(refused.status, 1);
  EXPECT_TRUE(contains(refused.err, "--immutable"));
  EXPECT_EQ(script(query + "t.qdb --immutable").out, "2\n");
  EXPECT_EQ(script(query + "sealed.qdb").out, "2\n");
  EXPECT_EQ(script("chmod u+w shelf; ls shelf").out, "sealed.qdb\nt.qdb\n");
}

TEST_F(Files, ForeignFilesAreRefusedAndLeftAlone) {
  write_file(path("empty.qdb"), "");
  write_file(path("text.qdb"), std::string(20'000, 'x'));
  std::filesystem::create_directory(path("folder.qdb"));
  ASSERT_EQ(mkfifo(path("pipe.qdb").c_str(), 0600), 0);
  const std::size_t before = files();
  for (const std::string file : {"empty.qdb", "text.qdb", "folder.qdb", "pipe.qdb", "none.qdb"}) {
    for (const std::string call : {"dump @", "check @", "erase @ 1", "seal @ out.qdb"}) {
      expect_failure(1, call_on(call, file), file);
    }
  }
  EXPECT_EQ(files(), before);
  EXPECT_EQ(read_file(path("empty.qdb")), "");
  EXPECT_TRUE(read_file(path("text.qdb")) == std::string(20'000, 'x'));
}

TEST_F(Files, DamageIsReportedWithItsPage) {
  const std::string records = out("dump t.qdb --records");
  const std::string page = damage_a_leaf("t.qdb");
  expect_failure(1, "query t.qdb --box ,,,", "page " + page);
  for (const std::string& call : {std::string("check t.qdb"), std::string("dump t.qdb --pages"),
                                  "dump t.qdb --hex --page " + page}) {
    const CommandResult result = run(call + " --format json");
    EXPECT_EQ(result.status, 1) << call;
    EXPECT_TRUE(contains(result.out, R"("page":)" + page + ','));
    EXPECT_TRUE(contains(result.out, "checksum"));
  }
  EXPECT_EQ(script("mkfifo gone; exec 3<>gone 4>gone 3<&-; quadrille check t.qdb >&4").status, 1);
  EXPECT_TRUE(out("dump t.qdb --records --salvage") == records);
}

TEST_F(Files, SalvageSaysWhatItCouldNotRead) {
  std::string bytes = read_file(path("t.qdb"));
  const std::string_view zstd_magic = "\x28\xB5\x2F\xFD";
  bytes.at(bytes.find(zstd_magic) + 40) ^= 1;
  write_file(path("t.qdb"), bytes);
  expect_failure(1, "dump t.qdb --records", "--salvage");

  const CommandResult result = run("dump t.qdb --records --salvage");
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(occurrences(result.out, "\n"), 1 + 1600);
  const std::size_t nameless = occurrences(result.out, ",\n");
  EXPECT_GT(nameless, 0);
  EXPECT_TRUE(contains(result.err, tools::counted(nameless, "record") + " without attributes"));
}

TEST_F(Files, AFatalSignalIsReportedAsDamage) {
  // The file is cut short under a running query, whose next read of the map raises SIGBUS.
  const CommandResult result = script(R"(
    mkfifo points answers
    quadrille query t.qdb --near - -k 1 --format ids <points >answers &
    exec 3>points 4<answers
    echo 0,0 >&3
    read -r answer <&4
    : > t.qdb
    echo 39,39 >&3
    wait $!)");
  EXPECT_EQ(result.status, 1) << result;
  EXPECT_TRUE(contains(result.err, "t.qdb: stopped by a fatal signal"));
}

TEST_F(Files, NoDamageEndsInASignalOrAWrongAnswer) {
  constexpr unsigned seed = 6;
  std::mt19937 random(seed);
  out("seal t.qdb raw.qdb");
  out("seal t.qdb zstd.qdb --zstd");
  for (const std::string file : {"t.qdb", "raw.qdb", "zstd.qdb"}) {
    const std::string sound = read_file(path(file));
    const std::string records = out("dump " + file + " --records");
    for (int round = 0; round < 9; ++round) {
      SCOPED_TRACE(file + ", seed " + std::to_string(seed) + ", round " + std::to_string(round));
      std::string bytes = sound;
      if (round % 3 == 0) {
        bytes.resize(random() % bytes.size());
      } else {
        for (int flip = 0; flip < round; ++flip) bytes[random() % bytes.size()] ^= '\x10';
      }
      write_file(path("bad.qdb"), bytes);
      for (const std::string& call : reading_calls) {
        const CommandResult result = run(call_on(call, "bad.qdb"));
        ASSERT_TRUE(result.status == 0 || result.status == 1) << call << '\n' << result;
        EXPECT_TRUE(file == "t.qdb" || !contains(result.err, "fatal signal")) << call;
        if (call.ends_with("--records") && result.status == 0) {
          EXPECT_TRUE(result.out == records);
        }
      }
    }
  }
}

}  // namespace
}  // namespace quadrille::test
