// The formats that come through the GDAL module. GDAL itself writes the binary ones.
#include "tests/support/load_fixture.hpp"

#include <cpl_string.h>
#include <gdal.h>
#include <gdal_utils.h>

namespace quadrille::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr std::string_view two_towns = R"({"type":"FeatureCollection","features":[
  {"type":"Feature","properties":{"name":"Zoë","zip":"01005","n":7,"share":0.1},
   "geometry":{"type":"Point","coordinates":[2.35,48.86]}},
  {"type":"Feature","properties":{"name":"B","zip":null,"n":9,"share":2.5},
   "geometry":{"type":"Point","coordinates":[-74,40.7]}}]})";

class Gdal : public LoadFixture {
 protected:
  /// As `ogr2ogr FLAGS NAME` would write the GeoJSON.
  void convert(std::string_view geojson, std::string_view name, const char* flags = "") const {
    GDALAllRegister();
    GDALDatasetH source =
        GDALOpenEx(std::string(geojson).c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr);
    CPLStringList words(CSLTokenizeString(flags));
    GDALVectorTranslateOptions* options = GDALVectorTranslateOptionsNew(words.List(), nullptr);
    GDALDatasetH target =
        GDALVectorTranslate((directory / name).c_str(), nullptr, 1, &source, options, nullptr);
    EXPECT_NE(target, nullptr) << name;
    GDALClose(target);
    GDALVectorTranslateOptionsFree(options);
    GDALClose(source);
  }
};

TEST_F(Gdal, ReadsTheCommonFormats) {
  convert(two_towns, "a.shp", "-lco ENCODING=UTF-8");
  convert(two_towns, "b.shp.zip", "-lco ENCODING=CP1252");
  convert(two_towns, "a.fgb", "-lco SPATIAL_INDEX=NO");
  convert(two_towns, "a.gpkg", "-lco FID=n");
  std::filesystem::rename(directory / "b.shp.zip", directory / "download.zip");
  for (const char* name : {"a.shp", "download.zip", "a.fgb", "a.gpkg"}) {
    load({name, "--replace", "--id", "n"});
    EXPECT_EQ(records(),
              "id,lon,lat,name,zip,share\n7,2.35,48.86,Zoë,01005,0.1\n9,-74,40.7,B,,2.5\n")
        << name;
  }
}

TEST_F(Gdal, ReadsEveryPointOfAGpxFileOnce) {
  write("a.gpx", R"(<?xml version="1.0"?><gpx version="1.1" creator="test">
    <wpt lat="2" lon="1"><ele>30.5</ele><time>2020-02-03T04:05:06+05:30</time></wpt>
    <trk><trkseg><trkpt lat="4" lon="3"/><trkpt lat="6" lon="5"/></trkseg></trk></gpx>)");
  script("gzip a.gpx");
  EXPECT_THAT(load({"a.gpx.gz"}),
              AllOf(HasSubstr("3 records"), HasSubstr("left out: 'routes', 'tracks'")));
  EXPECT_THAT(records(), HasSubstr("\n1,1,2,30.5,2020-02-03T04:05:06+05:30,waypoints"));
  load({"a.gpx.gz", "--replace", "--boxes", "--layer", "tracks"});
  EXPECT_EQ(records(), "id,west,south,east,north\n1,3,4,5,6\n");
  EXPECT_THAT(files(), testing::ElementsAre("a.gpx.gz", "db", "db-lock"));
}

TEST_F(Gdal, DoesNotMixCoordinateSystems) {
  convert(two_towns, "a.gpkg", "-nln degrees");
  convert(two_towns, "a.gpkg", "-update -nln metres -a_srs EPSG:3857");
  EXPECT_THAT(refused({"a.gpkg"}), HasSubstr("--layer"));
  EXPECT_THAT(refused({"a.gpkg", "--layer", "feet"}), HasSubstr("'degrees', 'metres'"));
  EXPECT_THAT(load({"a.gpkg", "--layer", "metres"}), HasSubstr("planar"));
}

TEST_F(Gdal, NeedsBoxesForPolygons) {
  convert(R"({"type":"Polygon","coordinates":[[[0,0],[4,1],[2,5],[0,0]]]})", "a.shp");
  EXPECT_THAT(refused({"a.shp"}),
              AllOf(HasSubstr("a.shp, layer 'a', feature 1"), HasSubstr("--boxes")));
  load({"a.shp", "--boxes", "--no-attributes"});
  EXPECT_EQ(records(), "id,west,south,east,north\n1,0,0,4,5\n");
}

TEST_F(Gdal, RefusesAFileThatIsCutShort) {
  for (const char* name : {"a.shp", "a.fgb", "a.gpx"}) {
    convert(two_towns, name, "-select name");
    std::filesystem::resize_file(directory / name,
                                 std::filesystem::file_size(directory / name) - 12);
    EXPECT_THAT(refused({name, "--skip-bad"}), HasSubstr("GDAL cannot read it")) << name;
  }
}

TEST_F(Gdal, DoesNotFollowReferencesToOtherSources) {
  convert(two_towns, "a.shp");
  write("a.vrt", R"(<?xml version="1.0"?><OGRVRTDataSource><OGRVRTLayer name="a">
    <SrcDataSource relativeToVRT="1">a.shp</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>)");
  EXPECT_THAT(refused({"a.vrt"}), HasSubstr("not in a format that can be loaded"));
  EXPECT_THAT(refused({"/vsistdin/"}, two_towns), HasSubstr("No such file"));
}

TEST_F(Gdal, IsNeededOnlyForItsFormats) {
  convert(two_towns, "a.fgb");
  write("a.geojson", two_towns);
  EXPECT_THAT(script(R"sh(
    cp "$(command -v quadrille)" alone
    ./alone load db a.geojson
    ./alone load db a.fgb --append 2>&1 || true)sh"),
              HasSubstr("apt install libgdal-dev"));
}

}  // namespace
}  // namespace quadrille::test
