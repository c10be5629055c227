#include "tests/load/expectations.hpp"
#include "tools/input/limits.hpp"

namespace quadrille::test {
namespace {

std::string feature(std::string_view type, std::string_view coordinates,
                    std::string_view properties = "null") {
  return fmt::format(
      R"({{"type":"Feature","geometry":{{"type":"{}","coordinates":{}}},"properties":{}}})", type,
      coordinates, properties);
}

std::string collection(std::string_view features, std::string_view before = "",
                       std::string_view after = "") {
  return fmt::format(R"({{"type":"FeatureCollection",{}"features":[{}]{}}})", before, features,
                     after);
}

const std::string mercator =
    R"("crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::3857"}})";

TEST(GeoJson, ReadsEveryWayOfListingFeatures) {
  const std::string a = feature("Point", "[1,2]");
  const std::string b = R"({ "properties" : [], "geometry" : { "coordinates" : [ 3e0 ,)"
                        "\r\n"
                        R"(4 ], "type" : "Point" } })";
  const std::vector<std::string> texts = {
      collection(a + ",\n" + b),
      collection(a) + collection(b),
      a + "\r\n\r\n" + b,
      "[" + a + "," + b + "]",
      "\x1E" + a + "\n\x1E" + b + "\n",
      feature("MultiPoint", "[[1,2],[3,4]]"),
      collection(a + "," + b, R"("name":"features","bbox":[1,2,3,4],)", R"(,"note":"]}\"")"),
      R"({"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,2]},
                                                    {"type":"Point","coordinates":[3,4]}]})"};
  for (const std::string& text : texts) {
    EXPECT_EQ(records_of(text), "1 2\n3 4") << text;
  }
  EXPECT_EQ(records_of(collection("")), "");
}

TEST(GeoJson, KeepsPropertiesAsWritten) {
  EXPECT_EQ(
      records_of(feature(
          "Point", "[1,2,30.5]",
          R"({"a":"00\u00e9\n","b":123456789012345678901234567890,"c":1.50,"d":null,"e":[ true, {"f g" : "h i"} ],"k":{ }})")),
      "1 2 a=00é\n b:123456789012345678901234567890 c:1.50 d:null e:[true,{\"f g\":\"h i\"}] k:{} "
      "z:30.5");
}

TEST(GeoJson, TakesIdsAndCoordinatesFromWhereItIsTold) {
  const std::string text =
      R"({"id":"7","type":"Feature","properties":{"id":"x","n":8,"LON":5,"LAT":"6"},"geometry":{"type":"Point","coordinates":[1,2]}})";
  EXPECT_EQ(records_of(text), "1 2 feature_id=7 id=x n:8 LON:5 LAT=6");
  EXPECT_EQ(records_of(text, {.id = "id"}), "#7 1 2 id=x n:8 LON:5 LAT=6");
  EXPECT_EQ(records_of(text, {.coordinates = {"lon", "lat"}, .id = "n"}),
            "#8 5 6 feature_id=7 id=x");
  EXPECT_THAT(fault_of(text, {.id = "key"}),
              HasSubstr("no property 'key' for --id; it has 'id', 'n'"));
  EXPECT_THAT(fault_of(feature("MultiPoint", "[[1,2],[3,4]]", R"({"n":1})"), {.id = "n"}),
              HasSubstr("cannot share"));
}

TEST(GeoJson, IsGeographicUnlessItsCrsIsProjected) {
  const std::string point = feature("Point", "[1,2,3]");
  EXPECT_EQ(space_of(collection(point)), Space::geographic);
  EXPECT_EQ(space_of(collection(
                point, R"("crs":{"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}},)")),
            Space::geographic);
  EXPECT_EQ(space_of(collection(point, R"("crs":{"type":"EPSG","properties":{"code":4258}},)")),
            Space::geographic);
  EXPECT_EQ(records_of(collection(point, mercator + ",")), "1 2 3");
  EXPECT_EQ(space_of(collection(point, "", "," + mercator)), Space::planar);

  const std::string late = collection(repeated(point + ",", 9000) + point, "", "," + mercator);
  EXPECT_THAT(fault_of(late), HasSubstr("--space planar"));
  EXPECT_EQ(fault_of(late, {.space = Space::planar}), "no fault");
}

TEST(GeoJson, GivesBoundsWithBoxes) {
  EXPECT_EQ(
      records_of(feature("MultiPolygon", "[[[[0,0],[4,1],[2,5],[0,0]]],[[[-1,0],[0,0],[0,1]]]]") +
                     feature("Point", "[1,2,3]"),
                 {.boxes = true}),
      "-1 0 4 5\n1 2 1 2");
}

TEST(GeoJson, TrustsAStatedBoxOnlyForWhatTheGeometryCannotSay) {
  const std::string geometry = R"("type":"MultiPoint","coordinates":[[170,0],[-170,1]]})";
  EXPECT_EQ(records_of(R"({"bbox":[170,0,-170,1],)" + geometry, {.boxes = true}), "170 0 -170 1");
  EXPECT_EQ(records_of(R"({"bbox":[0,0,1,1],)" + geometry, {.boxes = true}), "-170 0 170 1");
}

TEST(GeoJson, NamesABadFeatureAndGoesOn) {
  for (const std::string& bad :
       {feature("LineString", "[[1,2],[3,4]]"), feature("Point", "[]"), feature("Point", "[1]"),
        feature("Point", "[[1,2]]"), feature("Point", R"(["1",2])"), feature("Point", "[NaN,2]"),
        feature("Point", "[1,null]"), feature("Point", "[1,91]"), feature("Blob", "[1,2]"),
        feature("MultiPoint", "[[1,2],[1,99]]"), feature("Point", "[1,2]", R"({"a":tru})"),
        feature("Point", "[1,2]", R"({"a":[01]})"), feature("Point", "[1,2]", R"({"a":1,})"),
        std::string(R"({"type":"Feature","geometry":null})"),
        std::string(R"({"lat":1,"lon":2})")}) {
    const std::string good = feature("Point", "[5,6]");
    const InputContents contents = read_input(fmt::format("{0}\n\n{1}\n{0}", good, bad));
    EXPECT_EQ(contents.records, std::vector<std::string>(2, "5 6")) << bad;
    EXPECT_THAT(contents.bad_rows.first.at(0), HasSubstr("input, line 3: feature 2: ")) << bad;
  }
}

TEST(GeoJson, IsRefusedWhenCutAtAnyLength) {
  const std::string text = collection(feature("Point", "[1,2]", R"({"a":"b\"c"})"));
  for (std::size_t size = 1; size < text.size(); ++size) {
    EXPECT_THAT(fault_of(text.substr(0, size)), HasSubstr("cut short")) << size;
  }
}

TEST(GeoJson, RefusesWhatIsBeyondItsLimits) {
  EXPECT_THAT(fault_of(feature("Point", repeated("[", 100000))), HasSubstr("nested more than 128"));
  EXPECT_THAT(fault_of(R"({"a":")" + std::string(tools::max_feature_bytes + 1, 'a') + "\"}"),
              HasSubstr("limit of 16 MiB"));
  std::string properties = "{";
  for (std::size_t key = 0; key <= tools::max_columns; ++key)
    properties += fmt::format("\"{}\":1,", key);
  properties.back() = '}';
  EXPECT_THAT(fault_of(feature("Point", "[1,2]", properties)),
              HasSubstr("16384 different attributes"));
}

TEST(GeoJson, ThreadsAgreeOnAttributesThatAppearLate) {
  std::string text;
  std::vector<std::string> expected;
  while (text.size() < 6 * tools::chunk_bytes) {
    const std::size_t key = expected.size() / 1000;
    text += feature("Point", "[1,2]", fmt::format(R"({{"k{}":{}}})", key, expected.size())) + "\n";
    expected.push_back(fmt::format("1 2 k{}:{}", key, expected.size()));
  }
  EXPECT_TRUE(read_input(text, {}, 4).records == expected);
}

}  // namespace
}  // namespace quadrille::test
