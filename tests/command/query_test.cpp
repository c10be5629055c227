#include "tests/command/command_test.hpp"
#include "tools/subcommands/query/neighbor_printer.hpp"

#include <cmath>

namespace quadrille::test {
namespace {

class Query : public CommandTest {
 protected:
  void SetUp() override { out("load t.qdb -", towns); }
};

TEST_F(Query, FindsEachKindOfRegion) {
  EXPECT_EQ(found("t.qdb --box 27,10,52,42"), "1 2 6");
  EXPECT_EQ(found("t.qdb --box -.5,-1e3,5,45"), "5");
  EXPECT_EQ(found("t.qdb --at 85,15"), "7");
  EXPECT_EQ(found("t.qdb --half-space -1,-1,-139"), "3 4");
  EXPECT_EQ(found("t.qdb --near 83,10 --radius 8"), "7");
  EXPECT_EQ(found("t.qdb --id 3"), "3");
  EXPECT_EQ(found("t.qdb --id 9"), "");
  write_file(path("p.json"), R"({"type":"Polygon","coordinates":[[[0,0],[95,0],[0,95],[0,0]]]})");
  EXPECT_EQ(found("t.qdb --polygon p.json"), "1 2 5 6 8");
  EXPECT_EQ(out("query t.qdb --polygon p.json --count"), "5\n");
}

TEST_F(Query, LeavesSidesOfABoxOpen) {
  for (const std::string box : {",45,,", "*,45,*,*", "-inf,45,inf,inf"}) {
    EXPECT_EQ(found("t.qdb --box " + box), "3 4 5");
  }
}

TEST_F(Query, NarrowsNearestByCountRadiusRegionAndAttribute) {
  const std::string near = "query t.qdb --format ids --near 83,10 ";
  EXPECT_EQ(out(near + "-k 3"), "7\n8\n2\n");
  EXPECT_EQ(out(near + "-k 0"), "");
  EXPECT_EQ(out(near + "-k 18446744073709551615"), "7\n8\n2\n4\n1\n6\n3\n5\n");
  EXPECT_EQ(out(near + "-k 2000000 --radius 31"), "7\n8\n2\n");
  EXPECT_EQ(out(near + "-k 3 --radius 9"), "7\n8\n");
  EXPECT_EQ(out(near + "-k 2 --box 0,0,60,60"), "2\n1\n");
  EXPECT_EQ(out(near + "-k 1 --where name!=Atlanta --where name!=Miami"), "2\n");
  EXPECT_EQ(out(near + "--radius 31 --count"), "3\n");
  EXPECT_EQ(out(near + "--radius 31 -k 2 --count"), "2\n");
  EXPECT_EQ(out(near + "--radius 31 --where name=Miami --count"), "1\n");
  EXPECT_EQ(out("query t.qdb --box ,,, --where name=Omaha --count"), "1\n");
}

TEST_F(Query, WritesEveryFormat) {
  const std::string call = "query t.qdb --near 88,19 -k 1";
  EXPECT_EQ(out(call), "id,x,y,distance,name\n7,85,15,5,Atlanta\n");
  EXPECT_EQ(out(call + " --format table"),
            "id   x   y  distance  name\n"
            " 7  85  15         5  Atlanta\n");
  EXPECT_EQ(out(call + " --format jsonl"),
            R"({"id":7,"point":[85,15],"distance":5,"attributes":{"name":"Atlanta"}})"
            "\n");
  EXPECT_EQ(out(call + " --format geojson"),
            R"({"type":"FeatureCollection",)"
            R"("crs":{"type":"name","properties":{"name":"LOCAL_CS[\"planar\"]"}},"features":[
{"type":"Feature","id":7,"geometry":{"type":"Point","coordinates":[85,15]},)"
            R"("properties":{"distance":5,"name":"Atlanta"}}
]}
)");
  EXPECT_EQ(out("query t.qdb --at 0,0"), "id,x,y,name\n");
}

TEST_F(Query, LabelsEachAnswerWithItsRow) {
  const std::string points = "\xEF\xBB\xBFx,y\r\n88,19\r\n\r\n 1000 1000 \n85,15";
  for (const std::string limits : {"--radius 6", "--radius 6 -k 5 --threads 2"}) {
    EXPECT_EQ(out("query t.qdb --near - " + limits, points),
              "query,id,x,y,distance,name\n1,7,85,15,5,Atlanta\n3,7,85,15,0,Atlanta\n");
    EXPECT_EQ(out("query t.qdb --near - --count " + limits, points),
              "query,count\n1,1\n2,0\n3,1\n");
  }
  EXPECT_EQ(out("query t.qdb --near - -k 1 --format jsonl", "5,45\n"),
            R"({"query":1,"id":5,"point":[5,45],"distance":0,"attributes":{"name":"Denver"}})"
            "\n");
  EXPECT_EQ(out("query t.qdb --near - -k 1 --format ids", ""), "");
}

TEST_F(Query, KeepsRowsInOrderOverManyBatches) {
  load_grid("g.qdb", 50);
  std::string points;
  std::string expected = "query,id,x,y,distance,name\n";
  for (int row = 1; row <= 30'000; ++row) {
    const int cell = row * 7919 % 2500;
    const std::string point = std::to_string(cell % 50) + ',' + std::to_string(cell / 50);
    const std::string id = std::to_string(cell + 1);
    points.append(point) += '\n';
    for (const std::string& part : {std::to_string(row), id, point}) expected.append(part) += ',';
    expected.append("0,p").append(id) += '\n';
  }
  // So great a k leaves room for only a thousand points in a batch.
  EXPECT_TRUE(out("query g.qdb --near - -k 1000 --radius 0.5", points) == expected);
}

TEST_F(Query, PrintsNeighboursWithoutInflatingABlockForEach) {
  constexpr Id records = 40'000;
  create("r.qdb", "roots", {}, [](WritableIndex& index) {
    for (Id id = 1; id <= records; ++id) index.put(id, Point{std::sqrt(id), std::sin(id)});
  });
  // Such coordinates hardly compress, and the buffer holds a third of them.
  const Database database = Database::open(path("r.qdb"), {.buffer_bytes = records * 16 / 3});
  const Snapshot snapshot = database.read();
  const Index index = snapshot.index("roots");
  tools::Arguments arguments;
  arguments.set("--format", {"csv"});

  testing::internal::CaptureStdout();
  tools::NeighborPrinter printer(index, index.info(), tools::RecordStyle(arguments));
  for (Id row = 0; row < records; ++row) printer.add(1, {1 + row * 7919 % records, 0});
  printer.finish();
  const std::string csv = testing::internal::GetCapturedStdout();

  EXPECT_TRUE(split(csv, '\n').at(2).starts_with("7920,88.99"));
  EXPECT_EQ(occurrences(csv, "\n"), 1 + records);
  EXPECT_LT(database.counters().blocks_inflated, records / 20);
}

TEST_F(Query, AnswersAProgramThatWaits) {
  const CommandResult result = script(R"(
    coproc quadrille query t.qdb --near - -k 1 --format ids
    for point in 35,42 90,5; do
      printf '%s\n\n' $point >&"${COPROC[1]}"
      read -r -t 60 answer <&"${COPROC[0]}"
      echo $answer
    done)");
  EXPECT_EQ(result.out, "1,1\n2,8\n") << result;
}

TEST_F(Query, NamesTheLineOfABadPoint) {
  for (const std::string call : {"query t.qdb -k 1 --near -", "locate t.qdb -"}) {
    expect_failure(1, call, "line 3", "1,2\n\n3,4x\n");
    expect_failure(1, call, "line 2", "1,2\n3,4,5\n");
    expect_failure(1, call, "line 2", "1,2\n1e200,4\n5,6\n");
    expect_failure(1, call, "line 1", "nan,nan\n");
    expect_failure(1, call, "must come first", "Latitude,Longitude\n1,2\n");
    expect_failure(1, call, "longer than", std::string(100'000, '1'));
  }
}

TEST_F(Query, RefusesWrongCallsWithStatus2) {
  const std::vector<std::pair<std::string, std::string>> calls = {
      {"", "subcommand"},
      {"find t.qdb", "'find'"},
      {"query", "DB"},
      {"query t.qdb", "--box"},
      {"query t.qdb --nearest 1,2", "--nearest"},
      {"query t.qdb --box 0,0,1", "4 numbers"},
      {"query t.qdb --box 0,0,1,nan", "'nan'"},
      {"query t.qdb --box 5,0,1,1", "box"},
      {"query t.qdb --box 0,0,1,1 --box 0,0,2,2", "more than once"},
      {"query t.qdb --box 0,0,1,1 --at 1,1", "not both"},
      {"query t.qdb --box 0,0,1,1 --id 1", "not both"},
      {"query t.qdb --box 0,0,1,1 -k 1", "--near"},
      {"query t.qdb --near 1,2", "-k or --radius"},
      {"query t.qdb --near 1,2,3 -k 1", "2 numbers"},
      {"query t.qdb --near 1,2 -k -1", "'-1'"},
      {"query t.qdb --near 1,2 --radius -1", "'-1'"},
      {"query t.qdb --near 1,2 --radius 5km", "planar"},
      {"query t.qdb --near 1e151,2 -k 1", "1e"},
      {"query t.qdb --at inf,2", "'inf'"},
      {"query t.qdb --id 1 --format xml", "geojson"},
      {"query t.qdb --id 1 --where size=1", "only name"},
      {"locate t.qdb 1,2 --method skip", "descent"},
      {"locate t.qdb - --method skip", "descent"},
      {"erase t.qdb", "say what"},
      {"erase t.qdb -1", "'-1'"},
      {"erase t.qdb 1 --box ,,,", "not both"},
      {"dump t.qdb --tree --pages", "not both"},
      {"dump t.qdb --depth 2", "--tree"},
      {"dump t.qdb --format csv", "--records"},
      {"dump t.qdb --records --format json", "jsonl"},
  };
  for (const auto& [call, message] : calls) {
    const CommandResult result = run(call);
    EXPECT_EQ(result.status, 2) << call;
    EXPECT_EQ(result.out, "") << call;
    EXPECT_TRUE(contains(result.err, message)) << call;
  }
}

TEST_F(Query, NeedsAnIndexNameOnlyAmongSeveral) {
  create("t.qdb", "other", {}, [](WritableIndex& index) { index.put(99, Point{1, 1}); });
  expect_failure(2, "query t.qdb --box ,,,", "other");
  expect_failure(1, "query t.qdb --box ,,, --index third", "other");
  EXPECT_EQ(found("t.qdb --box ,,, --index other"), "99");
}

TEST_F(Query, MeasuresOnTheEarth) {
  out("load g.qdb -", "lon,lat\n-179.95,0\n179,0\n-179,0\n");
  EXPECT_EQ(found("g.qdb --near 179.95,0 --radius 50km"), "1");
  EXPECT_EQ(found("g.qdb --near 179.95,0 --radius 110000m"), "1 2");
  EXPECT_EQ(found("g.qdb --near 179.95,0 --radius 110"), "");
  EXPECT_EQ(found("g.qdb --box 179.5,-1,-179.5,1"), "1");
  expect_failure(2, "query g.qdb --near 0,91 -k 1", "latitude");
}

TEST_F(Query, TakesAsManyCoordinatesAsTheIndexHas) {
  create("k.qdb", "k", {.kind = Kind::kd, .dimensions = 4}, [](WritableIndex& index) {
    index.put(1, Point{1, 2, 3, 4});
    index.put(2, Point{1, 2, 3, -4});
  });
  EXPECT_EQ(out("query k.qdb --box ,,,,,,,0"), "id,x1,x2,x3,x4,payload\n2,1,2,3,-4,\n");
}

TEST_F(Query, RelatesBoxes) {
  create("b.qdb", "b", {.shape = Shape::box}, [](WritableIndex& index) {
    index.put(1, Box{{0, 0}, {10, 10}});
    index.put(2, Box{{4, 4}, {5, 5}});
    index.put(3, Box{{5, 5}, {20, 20}});
  });
  EXPECT_EQ(found("b.qdb --box 3,3,6,6"), "1 2 3");
  EXPECT_EQ(found("b.qdb --within 3,3,6,6"), "2");
  EXPECT_EQ(found("b.qdb --contains 3,3,6,6"), "1");
  EXPECT_EQ(found("b.qdb --contains 7,7"), "1 3");
  EXPECT_EQ(found("b.qdb --at 7,7"), "1 3");
  EXPECT_EQ(out("query b.qdb --near 23,24 -k 1"),
            "id,minx,miny,maxx,maxy,distance,payload\n3,5,5,20,20,5,\n");
  EXPECT_EQ(out("query b.qdb --id 2 --format jsonl"),
            R"({"id":2,"box":{"min":[4,4],"max":[5,5]},"attributes":{}})"
            "\n");
  EXPECT_TRUE(contains(out("query b.qdb --id 2 --format geojson"),
                       R"("Polygon","coordinates":[[[4,4],[5,4],[5,5],[4,5],[4,4]]])"));
}

TEST_F(Query, EndsQuietlyWhenThePipeClosesButNotWhenTheDiskIsFull) {
  load_grid("g.qdb", 200);
  const CommandResult closed = script("quadrille query g.qdb --box ,,, | head -n 1");
  EXPECT_EQ(closed.status, 0);
  EXPECT_EQ(closed.out, "id,x,y,name\n");
  EXPECT_EQ(closed.err, "");

  const CommandResult full = script("ulimit -f 8; quadrille query g.qdb --box ,,, > hits.csv");
  EXPECT_EQ(full.status, 1);
  EXPECT_TRUE(contains(full.err, "standard output"));
}

using Locate = Query;

TEST_F(Locate, GivesTheCellAsTextAndJson) {
  out("load pr.qdb - --kind pr --leaf-capacity 1", towns);
  const std::string cell = R"("cell":{"min":[80,8],"max":[88,16],"exponent":3},"ids":[7],)";
  EXPECT_TRUE(contains(out("locate pr.qdb 83,10 --format jsonl --method hash"),
                       '{' + cell + R"("method":"hash","probes":)"));
  EXPECT_EQ(
      out("locate pr.qdb 83,10 --method descent").find("cell    [80, 88) x [8, 16)\nids     7\n"),
      0);
  EXPECT_TRUE(
      contains(out("locate pr.qdb - --format jsonl", "-5,-5\n83,10\n"), R"({"query":2,)" + cell));
}

TEST_F(Locate, ShowsOpenSidesAndHoles) {
  out("load kd.qdb - --kind kd --balance none --leaf-capacity 1 --one-by-one", towns);
  EXPECT_TRUE(contains(out("locate kd.qdb -74,-.5 --format jsonl"),
                       R"({"min":[null,null],"max":[35,45]},"ids":[6])"));
  out("load c.qdb - --kind compressed --leaf-capacity 1", towns);
  EXPECT_TRUE(contains(out("locate c.qdb 120,50 --format jsonl"),
                       R"("hole":{"min":[80,0],"max":[96,16],"exponent":4},"ids":[])"));
}

using Erase = Query;

TEST_F(Erase, TakesIdsAndRegions) {
  const CommandResult result = run("erase t.qdb 1 99 1");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.err, "Erased 1 record; 7 left.\nNot found: 99\n");
  out("erase t.qdb -", "2\r\n\n3");
  out("erase t.qdb --box ,,27,");
  out("erase t.qdb --near 83,10 --radius 8");
  EXPECT_EQ(found("t.qdb --box ,,,"), "4 8");
  EXPECT_EQ(out("check t.qdb"), "ok\n");
}

TEST_F(Erase, IsAllOrNothing) {
  expect_failure(1, "erase t.qdb -", "line 3", "1\n2\n3x\n");
  expect_failure(2, "erase t.qdb 1 18446744073709551616", "18446744073709551616");
  EXPECT_EQ(out("query t.qdb --box ,,, --count"), "8\n");
}

}  // namespace
}  // namespace quadrille::test
