// THIS FILE IS NEVER EDITED, ONLY ADDED TO. It uses every subcommand, flag and JSON key as a script
// would. A change that makes it fail breaks users: see docs/compatibility.md.

#include "tests/support/run_command.hpp"

#include <gtest/gtest.h>

namespace quadrille::test::command {
namespace {

class Command : public testing::Test {
 protected:
  Command() {
    write_file(directory / "towns.csv",
               "n,x,y,name\n1,1,1,=one\n2,4,5,two\n3,7,1,six\n4,7,7,ten\n");
    out("load db towns.csv --id n --index towns --leaf-capacity 1");
  }

  /// What `quadrille` prints for a line of bash, which must succeed.
  std::string out(const std::string& call) const {
    const CommandResult result = run_script("quadrille " + call, directory.path());
    EXPECT_EQ(result.status, 0) << call << '\n' << result;
    return result.out;
  }

  [[nodiscard]] std::string ids(const std::string& query) const {
    return out("query " + query + " --format ids | sort -n | xargs echo -n");
  }

  /// More keys may come, in any place, so each part is looked for by itself.
  void expect_parts(const std::string& call, std::initializer_list<std::string_view> parts) const {
    const std::string text = out(call);
    for (const std::string_view part : parts) {
      EXPECT_NE(text.find(part), std::string::npos) << call << " lacks " << part << '\n' << text;
    }
  }

  /// `keys` has blanks between them.
  void expect_keys(const std::string& call, const std::string& keys) const {
    const std::string text = out(call);
    std::istringstream words(keys);
    for (std::string key; words >> key;) {
      EXPECT_NE(text.find('"' + key + "\":"), std::string::npos) << call << " lacks " << key;
    }
  }

  TemporaryDirectory directory;
};

TEST_F(Command, ExitStatuses) {
  EXPECT_EQ(run_command({"query", "db", "--id", "99"}, {}, directory.path()).status, 0);
  EXPECT_EQ(run_command({"query", "missing", "--id", "1"}, {}, directory.path()).status, 1);
  EXPECT_EQ(run_command({"query", "db"}, {}, directory.path()).status, 2);
  EXPECT_TRUE(out("--version").starts_with("quadrille "));
  expect_parts("--help", {"load"});
}

TEST_F(Command, Load) {
  write_file(directory / "odd.txt", "a|b|c\n1,5|2|caf\xE9\nx|y|z\n");
  out("load odd odd.txt --delimiter '|' --decimal-comma --encoding LATIN1 --coords a,b --skip-bad"
      " --space geo --memory 16M --scratch . --threads 2");
  out("load odd - --append --no-attributes --one-by-one <<< $'lon,lat,c\\n3,4,gone'");
  EXPECT_EQ(out("dump odd --records --format csv"), "id,lon,lat,c\n1,1.5,2,café\n2,3,4,\n");

  for (const std::string kind : {"pr", "compressed", "dynamic", "bintree", "point", "kd"}) {
    out("load db towns.csv --replace --space planar --kind " + kind);
    expect_parts("dump db --format json", {R"("kind":")" + kind + '"', R"("space":"planar")"});
  }
  for (const std::string balance : {"none", "median", "vtmr"}) {
    out("load db towns.csv --replace --kind point --balance " + balance);
    expect_parts("dump db --format json", {R"("balance":")" + balance + '"'});
  }
  expect_parts("dump odd --format json", {R"("space":"geo")", R"("balance":null)"});
  expect_parts("load --help", {"--layer"});  // Using it takes GDAL, which is optional.
}

TEST_F(Command, Query) {
  write_file(directory / "area.json",
             R"({"type":"Polygon","coordinates":[[[0,0],[9,0],[0,3],[0,0]]]})");
  EXPECT_EQ(ids("db --box 4,,,5 --index towns --immutable"), "2 3");
  EXPECT_EQ(ids("db --polygon area.json"), "1");
  EXPECT_EQ(ids("db --half-space 1,1,8"), "1 3");
  EXPECT_EQ(ids("db --at 7,7"), "4");
  EXPECT_EQ(ids("db --id 2"), "2");
  EXPECT_EQ(ids("db --near 1,1 --radius 5"), "1 2");
  EXPECT_EQ(ids("db --near 1,1 -k 1 --where name=six"), "3");
  EXPECT_EQ(ids("db --box ,,, --where 'name!=six'"), "1 2 4");
  EXPECT_EQ(out("query db --box ,,, --count"), "4\n");
  EXPECT_EQ(out("query db --near - -k 1 --threads 2 --format ids <<< 7,6"), "1,4\n");
}

TEST_F(Command, FormatsOfRecords) {
  EXPECT_EQ(out("query db --near 1,2 -k 1"), "id,x,y,distance,name\n1,1,1,1,'=one\n");
  EXPECT_EQ(out("query db --id 1 --format csv --raw"), "id,x,y,name\n1,1,1,=one\n");
  expect_parts("query db --id 2 --format table", {"name", "two"});
  expect_parts("query db --near - -k 1 --format jsonl <<< 4,7",
               {R"("query":1)", R"("id":2)", R"("point":[4,5])", R"("distance":2)",
                R"("attributes":{"name":"two"})"});
  expect_keys("query db --near - -k 1 --format geojson <<< 4,7",
              "type crs features id geometry coordinates properties query distance name");
}

TEST_F(Command, Boxes) {
  out("load boxes - --boxes <<< $'minx,miny,maxx,maxy\\n0,0,4,4\\n1,1,2,2'");
  EXPECT_EQ(ids("boxes --within 0,0,3,3"), "2");
  EXPECT_EQ(ids("boxes --contains 3,3,4,4"), "1");
  EXPECT_EQ(out("query boxes --id 2"), "id,minx,miny,maxx,maxy\n2,1,1,2,2\n");
  expect_parts("query boxes --id 2 --format jsonl", {R"("box":{"min":[1,1],"max":[2,2]})"});
  out("erase boxes --within 0,0,3,3 && quadrille erase boxes --contains 3,3");
  EXPECT_EQ(ids("boxes --box ,,,"), "");
}

TEST_F(Command, Erase) {
  write_file(directory / "area.json",
             R"({"type":"Polygon","coordinates":[[[0,0],[9,0],[0,3],[0,0]]]})");
  for (const std::string how :
       {"1 99 --index towns", "- <<< 1", "--box 0,0,2,2", "--at 1,1", "--near 0,0 --radius 2",
        "--half-space 1,1,2", "--polygon area.json"}) {
    out("compact db copy && quadrille erase copy " + how);
    EXPECT_EQ(ids("copy --box ,,,"), "2 3 4") << how;
    std::filesystem::remove(directory / "copy");
  }
}

TEST_F(Command, Locate) {
  expect_parts("locate db - --method hash --format jsonl --index towns --immutable <<< 2,2",
               {R"("query":1)", R"("cell":{)", R"("min":[0,0])", R"("max":[4,4])",
                R"("exponent":2)", R"("ids":[1])", R"("method":"hash")", R"("probes":)"});
  expect_parts("locate db 2,2 --method auto --format text", {"cell"});
  out("load pair - --kind compressed --leaf-capacity 1 <<< $'1,1\\n1.5,1.5\\n7,7'");
  expect_parts("locate pair 3,3 --method finger --format jsonl", {R"("hole":{)", R"("finger")"});
  out("load layers towns.csv --kind dynamic");
  expect_parts("locate layers 2,2 --method skip --format jsonl", {R"("skip")", "[1,2,3,4]"});
  expect_parts("locate layers 2,2 --method descent --format jsonl", {R"("descent")"});
}

TEST_F(Command, Dump) {
  expect_keys("dump db --format json --index towns --immutable",
              "format_version sealed zstd generation file_bytes indexes name kind space shape "
              "dimensions leaf_capacity balance count bounds min max coordinates attributes");
  expect_keys("dump db --stats --format json",
              "free_bytes height mean_depth nodes leaves layers fill node_bytes leaf_bytes "
              "record_bytes locator_bytes records_at_depth");
  expect_keys("dump db --tree --depth 2 --format json",
              "ids count cell split page children truncated SW SE NE");
  out("load binary towns.csv --kind bintree --leaf-capacity 1");
  expect_keys("dump binary --tree --format json", "axis low high");
  expect_keys("dump db --pages --format json",
              "pages page type index items used_bytes stored_bytes damage");
  expect_keys("dump db --page 1 --hex --format json", "page type contents hex");
  expect_parts("dump db --format text", {"towns"});
  expect_parts("dump db --records --salvage --raw", {"1,1,1,=one\n"});
  expect_parts("dump db --svg --box 0,0,5,5", {"<svg"});
}

TEST_F(Command, CheckCompactAndSeal) {
  EXPECT_EQ(out("check db --format text --index towns --immutable"), "ok\n");
  expect_parts("check db --format json", {R"("ok":true)", R"("faults":[])"});
  out("compact db packed --index towns --immutable");
  out("seal packed small --zstd --index towns --immutable");
  expect_parts("dump small --format json", {R"("sealed":true)", R"("zstd":true)", R"("count":4)"});

  out("seal db sealed");
  std::string bytes = read_file(directory / "sealed");
  bytes.at(4096) ^= 1;  // In the first page.
  write_file(directory / "damaged", bytes);
  expect_keys("check damaged --format json || test $? = 1", "ok faults index page fault");
}

TEST_F(Command, Rasters) {
  const std::string packed = QUADRILLE_SOURCE_DIR "/tests/compatibility/version_1/sealed.qdb.gz";
  write_file(directory / "sealed", run_program({"gzip", "-dc", packed}).out);
  out("dump sealed --index 'raster, one leaf' --png --box 0,11,4,13 > zeros.png");
  out("load land - --raster --origin 10,20 --cell-size 2,3 --tolerance 1 --max-pixels 8"
      " --leaf-capacity 1 --index soil --replace < zeros.png");
  out("fill land 0x10 --box 10,20,14,26 --index soil");
  EXPECT_EQ(out("query land --at 11,21"), "x,y,value\n11,21,16\n");
  EXPECT_EQ(out("query land --box ,,,"), "value,cells,area\n0,4,24\n16,4,24\n");
  expect_keys("query land --at 11,21 --format jsonl", "x y value");
  expect_keys("query land --box ,,, --format jsonl", "value cells area");
  expect_parts("dump land --format json",
               {R"("kind":"region")", R"("shape":"raster")", R"("columns":4)", R"("rows":2)",
                R"("origin":[10,20])", R"("cell_size":[2,3])", R"("png":)"});
  expect_keys("dump land --tree --format json", "value children");
}

TEST_F(Command, CountsForManyPoints) {
  const std::string call = "query db --near - --radius 5 --count <<< 1,1";
  EXPECT_EQ(out(call), "query,count\n1,2\n");
  expect_parts(call + " --format jsonl", {R"("query":1)", R"("count":2)"});
}

}  // namespace
}  // namespace quadrille::test::command
