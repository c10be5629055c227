#include "tools/attributes.hpp"
#include "tests/command/command_test.hpp"
#include "tools/output/text.hpp"

namespace quadrille::test {
namespace {

using tools::Attribute;
using tools::ValueType;

TEST(Payload, KeepsTypesAndTellsMissingFromEmpty) {
  const std::string long_text(300, 'x');
  std::string buffer = "earlier";
  tools::PayloadWriter writer(buffer);
  writer.add(3, "1.50", ValueType::json);
  writer.add(0, "");
  writer.add(1, long_text);
  const std::string_view payload = std::string_view(buffer).substr(7);

  std::vector<Attribute> row(5);
  ASSERT_TRUE(tools::decode_payload(payload, row));
  const std::vector<Attribute> expected = {
      {ValueType::text, ""}, {ValueType::text, long_text}, {}, {ValueType::json, "1.50"}, {}};
  EXPECT_TRUE(row == expected);

  EXPECT_FALSE(tools::decode_payload(payload.substr(0, payload.size() - 1), row));
  EXPECT_TRUE(row == std::vector<Attribute>(5));
  EXPECT_FALSE(tools::decode_payload(payload, std::span(row).first(3)));
  EXPECT_FALSE(tools::decode_payload("Paris", row));
  EXPECT_FALSE(tools::decode_payload('\xF5' + std::string(20, '\xFF'), row));
}

TEST(Headings, AreReversibleAndNeverOurs) {
  for (const std::string name :
       {"name", "id", "X", "z", "lat", "distance", "", "attribute:id", "attribute:name"}) {
    const std::string heading = tools::attribute_heading(name);
    EXPECT_EQ(tools::attribute_name(heading), name);
    const std::vector<std::string> header = {"id", "x", "y", heading};
    EXPECT_TRUE(tools::recognize_dump_header(header) == IndexOptions{}) << heading;
  }
  const std::vector<std::string> users_own = {"id", "x", "y", "lon", "lat"};
  EXPECT_FALSE(tools::recognize_dump_header(users_own));
}

TEST(Text, FormulasAreToldFromNumbers) {
  for (const auto* text : {"=1", "+A1", "-1+2", "@SUM(1)", "\tx", "\rx", " =1", "-inf"}) {
    EXPECT_TRUE(tools::looks_like_formula(text)) << text;
  }
  for (const auto* text : {"", "-", "-5", "+4.5e3", "a=b"}) {
    EXPECT_FALSE(tools::looks_like_formula(text)) << text;
  }
}

TEST(Text, OnlyWellFormedPrintableCharactersPass) {
  EXPECT_EQ(tools::visible("Z\u00FCrich \U0001F30D"), "Z\u00FCrich \U0001F30D");
  EXPECT_EQ(tools::visible("\x1B[2J\xC2\x9B\n\xE2\x80\xA8"), R"(\x1b[2J\x9b\n\u2028)");
  EXPECT_EQ(tools::visible("\xC0\x80\xED\xA0\x80\xE2\x82"), R"(\xc0\x80\xed\xa0\x80\xe2\x82)");
  EXPECT_EQ(tools::display_width("\u6771\u4EACe\u0301"), 5);
}

using Attributes = CommandTest;

TEST_F(Attributes, TextStaysTextInEveryFormat) {
  create("t.qdb", "<a>\x1B", {}, [](WritableIndex& index) {
    index.put(1, Point{1, 2}, "=\"<b>\",\x1B\n\xE9");
  });
  EXPECT_EQ(out("dump t.qdb --records"), "id,x,y,payload\n1,1,2,\"'=\"\"<b>\"\",\x1B\n\xE9\"\n");
  EXPECT_TRUE(contains(out("dump t.qdb --records --raw"), "2,\"=\"\"<b>"));
  EXPECT_TRUE(contains(out("dump t.qdb --records --format table"), R"(="<b>",\x1b\n\xe9)"));
  EXPECT_TRUE(contains(out("dump t.qdb --records --format jsonl"),
                       R"({"payload":"=\"<b>\",\u001b\n\u00e9"})"));
  EXPECT_TRUE(contains(out("dump t.qdb"), R"(<a>\x1b)"));
  const std::string svg = out("dump t.qdb --svg");
  EXPECT_TRUE(contains(svg, R"(&#60;a&#62;\x1b)"));
  EXPECT_TRUE(contains(svg, "&#60;b&#62;"));
  expect_failure(1, "dump t.qdb --index none", R"(<a>\x1b)");
}

TEST_F(Attributes, KeepTheirJsonTypes) {
  out("load t.qdb -", R"({"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},)"
                      R"("properties":{"a":"7","b":7.0,"c":null,"distance":[true]}})");
  EXPECT_TRUE(contains(out("query t.qdb --id 1 --format jsonl"),
                       R"({"a":"7","b":7.0,"c":null,"distance":[true]})"));
  EXPECT_TRUE(contains(out("query t.qdb --near 1,2 -k 1 --format geojson"),
                       R"({"distance":0,"a":"7","b":7.0,"c":null,"attribute:distance":[true]})"));
  EXPECT_EQ(out("query t.qdb --id 1"),
            "id,lon,lat,a,b,c,attribute:distance\n1,1,2,7,7.0,,[true]\n");
}

TEST_F(Attributes, APlainPayloadAmongThemIsNotLostInSilence) {
  out("load t.qdb - --index t", towns);
  {
    Database database = Database::open(path("t.qdb"), {.mode = Mode::read_write});
    WriteTransaction transaction = database.write();
    transaction.index("t").put(9, Point{0, 0}, "plain");
    transaction.commit();
  }
  EXPECT_TRUE(contains(out("query t.qdb --id 9 --format jsonl"), R"({"payload":"plain"})"));
  EXPECT_TRUE(contains(run("dump t.qdb --records").err, "1 payload"));
}

TEST_F(Attributes, SurviveADumpAndALoad) {
  const std::string csv =
      "key,a,b,c,d,id,x,z,distance,latitude,longitude,attribute:note\n"
      "18446744073709551615,-0.0,5e-324,0.30000000000000004,1.0000000000000002,"
      "007,=1+1,\" padded \",\"two\nlines\",\"\"\"\",\u00E9,\n"
      "0,-1e-7,0.1,2,3,,,,,,,'quoted\n";
  for (const std::string flags : {"--coords a,b --space planar", "--coords a,b --space geo",
                                  "--coords a,b,c", "--coords a,b,c,d --boxes"}) {
    SCOPED_TRACE(flags);
    out("load first.qdb - --replace --id key " + flags, csv);
    const std::string dumped = out("dump first.qdb --records --raw");
    out("load second.qdb - --replace --id id", dumped);
    EXPECT_EQ(out("dump second.qdb --records --raw"), dumped);
    const std::string json = out("dump second.qdb --records --format jsonl");
    EXPECT_EQ(json, out("dump first.qdb --records --format jsonl"));
    EXPECT_TRUE(contains(json, "[-0.0,5e-324"));
    EXPECT_TRUE(contains(json, R"("id":"007","x":"=1+1","z":" padded ","distance":"two\nlines")"));
  }
}

}  // namespace
}  // namespace quadrille::test
