// The subcommand as a whole, from files to a database.
#include "tests/load/expectations.hpp"
#include "tests/support/load_fixture.hpp"

namespace quadrille::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::Not;

using Load = LoadFixture;

/// Both ways of loading keep the same rules.
class LoadEitherWay : public LoadFixture, public testing::WithParamInterface<bool> {
 protected:
  static std::vector<std::string> piped(std::vector<std::string> flags = {}) {
    flags.insert(flags.begin(), "-");
    if (GetParam()) flags.emplace_back("--one-by-one");
    return flags;
  }
};
INSTANTIATE_TEST_SUITE_P(OneByOne, LoadEitherWay, testing::Bool());

TEST_F(Load, SaysWhatItReadAndHow) {
  write("a.csv", "Title\nname;Lat;Lon\nParis;48,86;2,35\nNowhere;;\n");
  EXPECT_THAT(load({"a.csv", "--skip-bad"}),
              AllOf(HasSubstr("semicolons, with decimal commas"), HasSubstr("1 line ignored"),
                    HasSubstr("lon from column 3 ('Lon')"), HasSubstr("Attributes: 'name'"),
                    HasSubstr("Skipped 1 bad row:\n  a.csv, line 4"), HasSubstr("Loaded 1 record"),
                    HasSubstr("geographic"), Not(HasSubstr("\r"))));
  EXPECT_EQ(records(), "id,lon,lat,name\n1,2.35,48.86,Paris\n");
}

TEST_F(Load, JoinsInputsOfDifferentFormats) {
  write("empty.csv", "");
  write("a.csv", "lon,lat,a,b\n1,2,A,B\n");
  write(
      "b.json",
      R"({"type":"Feature","properties":{"c":1,"a":"D"},"geometry":{"type":"Point","coordinates":[5,6]}})");
  load({"empty.csv", "a.csv", "-", "b.json"}, "b\tlat\tlon\nC\t4\t3\n");
  EXPECT_EQ(records(), "id,lon,lat,a,b,c\n1,1,2,A,B,\n2,3,4,,C,\n3,5,6,D,,1\n");
  EXPECT_THAT(refused({"a.csv", "-", "--replace"}, "easting,northing\n1,2\n"), HasSubstr("planar"));
}

TEST_P(LoadEitherWay, MakesAnEmptyIndexOfNoRows) {
  load(piped(), "");
  EXPECT_EQ(records(), "id,x,y\n");
  load(piped({"--replace"}), "lat,lon,name\n");
  EXPECT_EQ(records(), "id,lon,lat,name\n");
}

TEST_P(LoadEitherWay, NeedsToBeToldToAppendOrReplace) {
  load(piped({"--id", "n"}), "n,x,y,a\n700,1,2,A\n");
  EXPECT_THAT(refused(piped(), "x,y\n3,4\n"), AllOf(HasSubstr("--append"), HasSubstr("--replace")));
  load(piped({"--append"}), "x,y,b\n3,4,B\n");
  EXPECT_EQ(records(), "id,x,y,a,b\n700,1,2,A,\n701,3,4,,B\n");
  load(piped({"--replace"}), "x,y,z\n5,6,7\n");
  EXPECT_EQ(records(), "id,x,y,z\n1,5,6,7\n");
}

TEST_P(LoadEitherWay, AppendsOnlyWithTheSettingsOfTheIndex) {
  load(piped({"--kind", "kd", "--leaf-capacity", "2"}), "x,y,z\n1,2,3\n");
  EXPECT_THAT(refused(piped({"--append"}), "x,y\n1,2\n"), HasSubstr("3-D"));
  EXPECT_THAT(refused(piped({"--append", "--kind", "pr"}), "x,y,z\n1,2,3\n"), HasSubstr("kd"));
  EXPECT_THAT(refused(piped({"--append", "--space", "geo"}), "x,y\n1,2\n"), HasSubstr("--space"));
  EXPECT_THAT(load(piped({"--append"}), "x,y,z\n4,5,6\n"), HasSubstr("kd tree, now 2 records"));
}

TEST_P(LoadEitherWay, RefusesIdsThatAreTakenOrRunOut) {
  EXPECT_THAT(refused(piped({"--id", "id"}), "id,x,y\n77,0,0\n8,1,1\n77,2,2\n"), HasSubstr("77"));
  load(piped({"--id", "id"}), "id,x,y\n18446744073709551615,0,0\n0,1,1\n");
  const std::string before = records();
  refused(piped({"--id", "id", "--append"}), "id,x,y\n5,2,2\n0,3,3\n");
  EXPECT_THAT(refused(piped({"--append"}), "x,y\n2,2\n"), HasSubstr("too few ids"));
  EXPECT_EQ(records(), before);
}

TEST_P(LoadEitherWay, LeavesAllAsItWasAfterABadRow) {
  const std::string bad = "x,y\n0,0\nNaN,4\n2,2\n5,inf\n";
  EXPECT_THAT(
      refused(piped(), bad),
      AllOf(HasSubstr("standard input, line 3: column 1 ('x'): 'NaN'"), HasSubstr("--skip-bad")));
  EXPECT_THAT(files(), IsEmpty());

  EXPECT_THAT(load(piped({"--skip-bad"}), bad), HasSubstr("Skipped 2 bad rows"));
  for (const char* flag : {"--append", "--replace"}) {
    refused(piped({flag}),
            "x,y\n" + repeated("1.000000000000000,1.000000000000000\n", 8000) + "oops");
    EXPECT_EQ(records(), "id,x,y\n1,0,0\n2,2,2\n");
  }
}

TEST_P(LoadEitherWay, LoadsBoxes) {
  load(piped({"--boxes"}), "n,xmin,xmax,ymin,ymax\nA,0,10,0,1\nB,20,30,0,1\n");
  load(piped({"--append"}), "g\n\"LINESTRING (5 0, 6 9)\"\n");
  EXPECT_EQ(script("quadrille query db --box 4,0,5,1 --format ids | sort"), "1\n3\n");
}

TEST_F(Load, KeepsSeveralIndexesApart) {
  load({"-"}, "x,y\n1,2\n");
  load({"-", "--index", "other"}, "x,y\n3,4\n");
  EXPECT_THAT(expect_status(2, try_load({"-", "--append"}, "x,y\n5,6\n")), HasSubstr("--index"));
  EXPECT_EQ(script("quadrille dump db --records --index other"), "id,x,y\n1,3,4\n");
}

TEST_F(Load, ExitsWithTwoOnAWrongCallAndMakesNoFile) {
  for (const std::vector<std::string>& call :
       std::vector<std::vector<std::string>>{{},
                                             {"-", "-"},
                                             {"-", "--append", "--replace"},
                                             {"-", "--memory", "12Q"},
                                             {"-", "--memory", "256"},
                                             {"-", "--threads", "0"},
                                             {"-", "--coords", "x,"},
                                             {"-", "--coords", "x,x"},
                                             {"-", "--boxes", "--coords", "x,y"},
                                             {"-", "--encoding", "none"},
                                             {"-", "--delimiter", "::"},
                                             {"-", "--kind", "pr", "--balance", "vtmr"},
                                             {"-", "--leaf-capacity", "99999"}}) {
    EXPECT_EQ(try_load(call, "x,y\n1,2\n").status, 2) << testing::PrintToString(call);
    EXPECT_THAT(files(), IsEmpty());
  }
}

TEST_F(Load, LeavesOtherFilesAlone) {
  EXPECT_THAT(refused({"missing.csv"}), HasSubstr("missing.csv: cannot read: No such file"));
  write("db", "x,y\n1,2\n");
  refused({"-"}, "x,y\n1,2\n");
  EXPECT_EQ(read_file(directory / "db"), "x,y\n1,2\n");
  EXPECT_THAT(files(), ElementsAre("db"));
}

TEST_F(Load, RestoresADump) {
  write("flat.csv",
        "key,a,b,id,x,Lat,longitude,latitude,z,\" pad "
        "\",\"q\"\",\n\",attribute:attribute:id,=1+1,,7\n"
        "18446744073709551615,-0,5e-324,007,=A1,\" 1 \",1,2,3,\"a\r\nb\",\"\"\"\",'x,#,Zoë,;\t|\n"
        "0,0.1,-1e150,,,,,,,,,,,,\n");
  write("wide.csv", "key,a,b,c,d,e,n\n3,0.30000000000000004,2,3,4,1.0000000000000002,\"# \"\n");
  write("geo.csv", "key,lon,lat,x,y\n9,-179.99999999999997,90,1,2\n");
  write("boxes.csv", "key,west,south,east,north,n\n4,170,0,-170,1,A\n");
  write("solid.csv", "key,minx,miny,minz,maxx,maxy,maxz,n\n4,1,2,3,4,5,6,A\n");
  for (const char* source :
       {"flat.csv --coords a,b", "wide.csv --coords a,b,c,d,e", "geo.csv --coords lon,lat",
        "boxes.csv --boxes", "solid.csv --boxes"}) {
    for (const std::string format : {"csv", "jsonl", "geojson"}) {
      const std::string_view name = source;
      if (format != "csv" && name.starts_with("wide")) continue;
      std::string flags = format != "csv" && name.ends_with("--boxes") ? "--boxes" : "";
      if (format == "jsonl" && (name.starts_with("geo") || name.starts_with("boxes")))
        flags += " --space geo";
      script(fmt::format(R"(
        quadrille load db {} --id key --replace
        quadrille dump db --records --raw --format {} | quadrille load copy - --id id --replace {}
        diff <(quadrille dump db --records --format jsonl) <(quadrille dump copy --records --format jsonl) >&2
      )",
                         source, format, flags));
    }
  }
}

TEST_F(Load, ThreadsAndMemoryChangeNoRecord) {
  std::string text = "x,y,n\n";
  for (int row = 0; row < 60000; ++row)
    text += fmt::format("{},{},\"a\n{}\"\n", row % 251, row % 241, row);
  write("a.csv", text);
  load({"a.csv", "--threads", "1"});
  const std::string expected = records();
  load({"a.csv", "--threads", "4", "--memory", "1M", "--replace"});
  EXPECT_TRUE(records() == expected);
  EXPECT_THAT(refused({"a.csv", "--memory", "1M", "--replace", "--scratch", "nowhere"}),
              HasSubstr("nowhere"));
  EXPECT_THAT(files(), ElementsAre("a.csv", "db", "db-lock"));
}

/// Starts a load from a pipe that stays open on descriptor 3, and feeds it more than a pipe holds.
constexpr std::string_view start_load = R"(
  start() {
    mkfifo pipe
    quadrille load db pipe "$@" & loading=$!
    exec 3>pipe
    rm pipe
    { echo x,y; seq -f %g,1 30000; } >&3
  }
)";

TEST_P(LoadEitherWay, LeavesAllAsItWasWhenStopped) {
  const auto stop = [&](std::string_view signal, std::string_view flag) {
    return script(fmt::format("{} start {} {}; kill -{} $loading; wait $loading || echo $?",
                              start_load, flag, GetParam() ? "--one-by-one" : "", signal));
  };
  EXPECT_EQ(stop("TERM", ""), "143\n");
  EXPECT_THAT(files(), IsEmpty());

  load({"-"}, "x,y\n1,2\n");
  EXPECT_EQ(stop("TERM", "--append"), "143\n");
  EXPECT_EQ(stop("KILL", "--replace"), "137\n");
  EXPECT_EQ(records(), "id,x,y\n1,1,2\n");
  EXPECT_THAT(files(), ElementsAre("db", "db-lock"));
}

TEST_F(Load, LeavesAllAsItWasWhenTheFileCannotGrow) {
  const std::string overfill =
      "seq -f %g,1 60000 >a.csv; ulimit -f 256; quadrille load db a.csv --replace || echo $?";
  EXPECT_EQ(script(overfill), "1\n");
  EXPECT_THAT(files(), ElementsAre("a.csv"));
  load({"-"}, "x,y\n1,2\n");
  EXPECT_EQ(script(overfill), "1\n");
  EXPECT_EQ(records(), "id,x,y\n1,1,2\n");
}

TEST_F(Load, SurvivesTheFailureOfTheLoadThatCreatedItsFile) {
  write("a.csv", "x,y\n1,2\n");
  script(std::string(start_load) + R"(
    start
    quadrille load db a.csv 2>log 3>&- & second=$!
    until grep -qs Waiting log; do sleep 0.01; done
    echo oops >&3
    exec 3>&-
    wait $second)");
  EXPECT_EQ(records(), "id,x,y\n1,1,2\n");
}

}  // namespace
}  // namespace quadrille::test
