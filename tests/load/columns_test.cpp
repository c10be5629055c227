// How the coordinates of a table are found.
#include "tests/load/expectations.hpp"

namespace quadrille::test {
namespace {

TEST(Coordinates, AreFoundByGeographicNames) {
  for (const char* header :
       {"lat,lon", "LAT,LONG", "Lat,Lng", "Latitude , Longitude", "latitude_deg,longitude_deg",
        "stop_lat,stop_lon", "decimalLatitude,decimalLongitude", "Latitude (°N),Longitude (°E)",
        "INTPTLAT,INTPTLONG", "location.lat,location.lng", "@lat,@lon", "[lat],[lon]",
        "latitud,longitud", "Breitengrad,LÄNGENGRAD", "Широта,Долгота", "纬度,经度",
        "lat (y),lon (x)"}) {
    const std::string text = fmt::format("{}\n48.5,2.5\n", header);
    EXPECT_EQ(records_of(text), "2.5 48.5") << header;
    EXPECT_EQ(space_of(text), Space::geographic) << header;
  }
}

TEST(Coordinates, AreFoundByPlanarNames) {
  for (const char* header :
       {"y,x", "POINT_Y,POINT_X", "ycoord,xcoord", "Northing,Easting", "UTM_N,UTM_E", "Y (m),X (m)",
        "Hochwert,Rechtswert", "site_y,site_x"}) {
    const std::string text = fmt::format("{}\n400,500\n", header);
    EXPECT_EQ(records_of(text), "500 400") << header;
    EXPECT_EQ(space_of(text), Space::planar) << header;
  }
}

TEST(Coordinates, HaveAZOnlyInThePlane) {
  EXPECT_EQ(records_of("z,x,y\n3,1,2\n"), "1 2 3");
  EXPECT_EQ(records_of("lon,lat,z\n1,2,3\n"), "1 2 z=3");
  EXPECT_EQ(records_of("x,y,z\n1,2,3\n", {.space = Space::geographic}), "1 2 z=3");
  EXPECT_EQ(records_of("x,y,z\n1,2,3\n", {.coordinates = {"x", "y"}}), "1 2 z=3");
}

TEST(Coordinates, AreNotGuessed) {
  EXPECT_THAT(fault_of("start_lat,start_lon,end_lat,end_lon\n1,2,3,4\n"),
              AllOf(HasSubstr("--coords start_lon,start_lat or --coords end_lon,end_lat"),
                    HasSubstr("column 3 ('end_lat'): '3'")));
  EXPECT_THAT(fault_of("x,y,lon,lat\n500,600,2,48\n"), HasSubstr("several"));
  for (const char* text : {"a,b\n1,2\n", "width,latency\n1,2\n", "Lat N,Lon W\n1,2\n",
                           "A,1.5,2.5\n", "1,10.5,20.5\n2,11.5,21.5\n", "some words\nand more\n"}) {
    EXPECT_THAT(fault_of(text), AllOf(HasSubstr("cannot tell"), HasSubstr("--coords"))) << text;
  }
}

TEST(Coordinates, PreferTheBetterCandidate) {
  EXPECT_EQ(records_of("lat,lon,home_lat,home_lon\n1,2,3,4\n"), "2 1 home_lat=3 home_lon=4");
  EXPECT_EQ(records_of("x,y,lon,lat\n,,2,48\n"), "2 48 x= y=");
  EXPECT_EQ(records_of("X,Y,lon,lat\n2.0,48,2,48\n"), "2 48 X=2.0 Y=48");
  EXPECT_EQ(records_of("lat,lon,at\n1,2,\"(1, 2)\"\n"), "2 1 at=(1, 2)");
}

TEST(Coordinates, CanBeChosen) {
  EXPECT_EQ(records_of("Title\na,b,c\n1,2,3\n", {.coordinates = {"C", "1"}}), "3 1 b=2");
  EXPECT_EQ(records_of("a,b,2020\n1,2,3\n", {.coordinates = {"1", "2"}}), "1 2 2020=3");
  EXPECT_EQ(records_of("a,b,c,d\n1,2,3,4\n", {.coordinates = {"a", "b", "c", "d"}}), "1 2 3 4");
  EXPECT_EQ(records_of("lat,lon\n48,2\n", {.coordinates = {"lat", "lon"}}), "2 48");
  EXPECT_EQ(records_of("lat,lon\n48,2\n", {.coordinates = {"lat", "lon"}, .space = Space::planar}),
            "48 2");
  EXPECT_THAT(fault_of("a,b\n1,2\n", {.coordinates = {"a", "3"}}),
              HasSubstr("no column '3' for --coords"));
  EXPECT_THAT(fault_of("a,a,b\n1,2,3\n", {.coordinates = {"a", "b"}}),
              HasSubstr("several columns"));
}

TEST(Coordinates, AreFoundInWkt) {
  EXPECT_EQ(records_of("n,geom\nA,POINT (1 2)\nB,point(3 4)\n"), "1 2 n=A\n3 4 n=B");
  EXPECT_EQ(records_of("POINT (1 2)\nPOINT M (3 4 5)\n"), "1 2\n3 4");
  EXPECT_EQ(records_of("g\nPOINT Z (1 2 3)\nPOINT ZM (4 5 6 7)\n"), "1 2 3\n4 5 6");
  EXPECT_EQ(records_of("g;n\nMULTIPOINT ((1 2), 3 4);A\n"), "1 2 n=A\n3 4 n=A");
  EXPECT_EQ(records_of("g,n\nSRID=4326;POINT(1 2 3),A\n"), "1 2 n=A z:3");
  EXPECT_EQ(space_of("g\nPOINT (1 2)\n"), Space::planar);
  for (const char* bad : {"POINT (1)", "POINT (1 2) x", "POINT (1 2x)", "POINT EMPTY", "POINT (1 2",
                          "POINT (nan 2)", "LINESTRING (1 2, 3 4)"}) {
    EXPECT_THAT(fault_of(fmt::format("n|g\nA|POINT (0 0)\nB|{}\n", bad)),
                HasSubstr("line 3: column 2 ('g')"))
        << bad;
  }
  EXPECT_THAT(fault_of("g\nPOINT (0 0)\n" + repeated("GEOMETRYCOLLECTION (", 9999)),
              HasSubstr("nested"));
}

TEST(Coordinates, AreFoundInPairs) {
  EXPECT_EQ(records_of("n,Location\nA,\"(41.5, -87.5)\"\n"), "-87.5 41.5 n=A");
  EXPECT_EQ(records_of("n;lon_lat\nA;-87.5,41.5\n"), "-87.5 41.5 n=A");
  EXPECT_EQ(records_of("n;at\nA;41.5, -87.5\n", {.coordinates = {"at"}}), "-87.5 41.5 n=A");
  EXPECT_THAT(fault_of("n,at\nA,\"(1, 2)\"\nB,\"(1, 2x)\"\n"), HasSubstr("line 3"));
}

TEST(Coordinates, OfADumpFollowItsIds) {
  EXPECT_EQ(records_of("id,x,y,latitude,longitude,attribute:z\n7,1,2,3,4,5\n", {.id = "id"}),
            "#7 1 2 latitude=3 longitude=4 z=5");
  EXPECT_EQ(records_of("id,x1,x2,x3,x4\n7,1,2,3,4\n", {.id = "id"}), "#7 1 2 3 4");
}

TEST(Boxes, AreFoundByTheirNames) {
  for (const char* header :
       {"minx,miny,maxx,maxy", "XMin,YMin,XMax,YMax", "min_lon,min_lat,max_lon,max_lat",
        "bbox.xmin,bbox.ymin,bbox.xmax,bbox.ymax", "West,South,East,North",
        "left,bottom,right,top"}) {
    EXPECT_EQ(records_of(fmt::format("{}\n1,2,3,4\n", header), {.boxes = true}), "1 2 3 4")
        << header;
  }
  EXPECT_EQ(records_of("xmin,xmax,ymin,ymax,zmin,zmax\n1,4,2,5,3,6\n", {.boxes = true}),
            "1 2 3 4 5 6");
  EXPECT_EQ(records_of("1,2,3,4\n", {.boxes = true}), "1 2 3 4");
  EXPECT_THAT(fault_of("west,south,east,north\n1,2,3,4\n"), HasSubstr("--boxes"));
  EXPECT_THAT(fault_of("minx,miny,maxx,maxy\n1,2,3,4\n"), HasSubstr("--boxes"));
}

TEST(Boxes, AreReversedOnlyAcrossTheAntimeridian) {
  EXPECT_EQ(records_of("west,south,east,north\n170,0,-170,1\n", {.boxes = true}), "170 0 -170 1");
  EXPECT_THAT(fault_of("west,south,east,north\n0,1,1,0\n", {.boxes = true}), HasSubstr("reversed"));
  EXPECT_THAT(fault_of("minx,miny,maxx,maxy\n170,0,-170,1\n", {.boxes = true}),
              HasSubstr("reversed"));
}

TEST(Boxes, AreTheBoundsOfWkt) {
  EXPECT_EQ(records_of("g|n\nMULTIPOLYGON (((0 0, 4 1, 2 5, 0 0)), ((-1 0, 0 0, 0 1)))|A\n"
                       "GEOMETRYCOLLECTION (POINT (7 8), LINESTRING (1 2, 3 9))|B\n",
                       {.boxes = true}),
            "-1 0 4 5 n=A\n1 2 7 9 n=B");
}

}  // namespace
}  // namespace quadrille::test
