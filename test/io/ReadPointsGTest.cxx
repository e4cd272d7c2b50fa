#include "read/ReadPoints.h"

#include "data/Error.h"

#include <gmock/gmock.h>

namespace
{

using namespace fmlbr::app;
using namespace std::string_literals;
using ::testing::HasSubstr;

/** The lists as "1,2 3,4|5,6", with an i before an index. */
std::string
Parse(const std::string & text, const std::string & name = "points.csv")
{
  std::string shown;
  for (const auto & list : ParsePoints(text, name))
  {
    for (const Landmark & point : list)
    {
      shown += (point.isIndex ? "i" : "") + FormatPoint(point.position, point.coordinates) + ' ';
    }
    shown.back() = '|';
  }
  shown.pop_back();
  return shown;
}

std::string
GetRefusal(const std::string & text, const std::string & name = "points.csv")
{
  try
  {
    return "taken as " + Parse(text, name);
  }
  catch (const InputError & error)
  {
    return error.what();
  }
}

std::string
Widen(const std::string & text, bool isBigEndian)
{
  std::string wide;
  for (const char letter : text)
  {
    wide += isBigEndian ? std::string{ '\0', letter } : std::string{ letter, '\0' };
  }
  return wide;
}

TEST(ReadPoints, TakesTablesAsPeopleTypeAndSpreadsheetsSaveThem)
{
  const std::string plain = "x,y\n1.5,-2\n3,4\n";
  for (const std::string & text : { plain,
                                    "1.5,-2\n3,4"s,
                                    "  1.5   -2 \n\n 3\t4\n"s,
                                    "1.5, -2\r\n3, 4\r\n\x1A"s,
                                    "x,y\r1.5,-2\r3,4\r"s,
                                    "\xEF\xBB\xBF" + plain,
                                    "\xFF\xFE" + Widen(plain, false),
                                    "\xFE\xFF" + Widen(plain, true),
                                    Widen(plain, false),
                                    "sep=;\nX;Y\n1,5;-2\n3;4\n;\n;\n"s,
                                    "1,5;-2\n3;4\n"s,
                                    "1,5\t-2\n3\t4\n"s,
                                    "1,5 -2\n3,0 4,0\n"s,
                                    "\"x\",\"y\"\n\"1,5\",\"-2\"\n\"3\",\"4\"\n"s,
                                    "Patient 12, 2024, 3\n,,\nY (mm), id, Position X [mm]\n-2,1,1.5\n,,\n4,2,3\n"s,
                                    ",,\n,x,y\n0,1.5,-2\n1,3,4\n"s,
                                    "#,x,y\n1,1.5,-2\n2,3,4\n"s,
                                    "# y x\n-2 1.5\n# the end\n4 3\n"s,
                                    "# the y and x of two clicks\n1.5 -2\n3 4\n"s,
                                    "start,1.5,-2\nend,3,4\n"s,
                                    "1.5,,-2\n3,,4\n"s,
                                    "PosY,PosX\n-2,1.5\n4,3\n"s,
                                    "ycoord;centre_x\n-2;1.5\n4;3\n"s,
                                    "# y x\n-2,1.5\n4,3\n"s,
                                    "V1,V2\n1.5,-2\n3,4\n"s,
                                    "1.5,-2 # start\n% and then\n3,4 # the end, 5"s,
                                    "Two clicks\n1.5 -2\n3 4\n"s,
                                    "name,x,y\n,mm,mm\n#1,1.5,-2\n#2,3,4\nTotal,4.5,2\n"s,
                                    "(1.5, -2)\n(3, 4)\n"s,
                                    "[[1.5, -2], [3, 4]]"s,
                                    "x,y,z\n+15e-1,\xE2\x88\x92\x32,\n3 mm,4.,\n"s,
                                    "x,y\n1.5,-2\nx,y\n3,4\nEnd of list\n"s,
                                    "name,x,y\n5\" tube,1.5,-2\n\"two\nlines\",3,4\n"s })
  {
    EXPECT_EQ(GetRefusal(text), "taken as 1.5,-2 3,4") << text;
  }
}

TEST(ReadPoints, LetsTheHeaderNameTheFrame)
{
  EXPECT_EQ(Parse("label,r,a,s,defined\nA,1,2,3,1\nB,0,0,0,0\n"), "-1,-2,3");
  EXPECT_EQ(Parse("label,l,p,s\nA,1,2,3\n"), "1,2,3");
  EXPECT_EQ(Parse("Right,Anterior,Superior\n1,2,3\n"), "-1,-2,3");
  EXPECT_EQ(Parse("Clicks (RAS)\nx,y,z\n1,2,3\n"), "-1,-2,3");
  EXPECT_EQ(Parse("# from RAS to LPS\n1,2,3\n"), "1,2,3");
  EXPECT_EQ(Parse("x,y,z,r\n1,2,3,4\n"), "1,2,3");
  EXPECT_EQ(Parse("row,col\n1,2\n"), "i2,1");
  EXPECT_EQ(Parse("index,axis-0,axis-1,axis-2\n0,1,2,3\n"), "i3,2,1");
  EXPECT_EQ(Parse("Points:0,Points:1,Points:2\n1,2,3\n"), "1,2,3");
  EXPECT_EQ(Parse("path,x,y,distance\n0,1,2,0\n0,3,4,1\n2,5,6,0\n"), "1,2 3,4|5,6");
}

TEST(ReadPoints, NamesTheLineOfWhatItCannotBeSureOf)
{
  EXPECT_THAT(GetRefusal("x,y\n1,2\n3,4o\n"), HasSubstr("line 3: y is '4o'"));
  EXPECT_THAT(GetRefusal("1O,2\n3,4\n5,6\n"), HasSubstr("line 1"));
  EXPECT_THAT(GetRefusal("#DIV/0!,2\n3,4\n"), HasSubstr("line 1"));
  EXPECT_THAT(GetRefusal("NaN,2,3\n4,5,6\n"), HasSubstr("line 1: x is 'NaN'"));
  EXPECT_THAT(GetRefusal("1 2\n3;4\n5;6\n"), HasSubstr("line 1"));
  EXPECT_THAT(GetRefusal("1.5-,2-\n"), HasSubstr("'1.5-'"));
  EXPECT_THAT(GetRefusal("x,y,CoordinateSystem\n1,2,LPS\n"), HasSubstr("neither RAS nor LPS"));
  EXPECT_THAT(GetRefusal("centroid-0,centroid-1\n1,2\n"), HasSubstr("'centroid-0' names no axis"));
  EXPECT_THAT(GetRefusal("from_x,from_y,to_x,to_y\n1,2,3,4\n"), HasSubstr("two columns give x"));
  EXPECT_THAT(GetRefusal("1,2\n3\n"), HasSubstr("line 2: y is missing"));
  EXPECT_THAT(GetRefusal("1,2\n3,4,5\n"), HasSubstr("line 2"));
  EXPECT_THAT(GetRefusal("x,y\n1,5,2,5\n"), HasSubstr("semicolons"));
  EXPECT_THAT(GetRefusal("1,2,3,4\n"), HasSubstr("no header"));
  EXPECT_THAT(GetRefusal("x,y\n\"1,234\",2.5\n"), HasSubstr("thousands"));
  EXPECT_THAT(GetRefusal("x,y\nnan,1\n"), HasSubstr("finite"));
  EXPECT_THAT(GetRefusal("x,y\n1e999,1\n"), HasSubstr("finite"));
  EXPECT_THAT(GetRefusal("x (cm),y (cm)\n1,2\n"), HasSubstr("in cm"));
  EXPECT_THAT(GetRefusal("x,y\n"), HasSubstr("no points"));
  EXPECT_THAT(GetRefusal("PK\x03\x04"), HasSubstr("as CSV"));
}

TEST(ReadPoints, FollowsEveryVersionOfFcsv)
{
  const std::string rows = "# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID\n"
                           "n0,1,2,3,0,0,0,1,1,1,0,\"a, b\",,,2,0\n";
  const std::string start = "# Markups fiducial file version = 4.11\n# CoordinateSystem = ";
  EXPECT_EQ(Parse(start + "0\n" + rows, "a.fcsv"), "-1,-2,3");
  EXPECT_EQ(Parse(start + "RAS\n" + rows, "a.fcsv"), "-1,-2,3");
  EXPECT_EQ(Parse(start + "1\n" + rows, "a.fcsv"), "1,2,3");
  EXPECT_EQ(Parse(start + "LPS,,,,\n" + rows, "a.fcsv"), "1,2,3");
  EXPECT_EQ(Parse(start + "LPS\nn0,1,2,3\n", "a.fcsv"), "1,2,3");
  EXPECT_EQ(ParsePoints(start + "LPS\n" + rows, "a.fcsv")[0][0].label, "a, b");
  EXPECT_EQ(Parse("# Fiducial List file a\n# color = 0.4,1,1\n# columns = label,x,y,z,sel,vis\nA,1,2,3,1,1\n"),
            "-1,-2,3");
  EXPECT_EQ(Parse("# Annotation file a\n# pointColumns = type|x|y|z|sel|vis\npoint|1|2|3|1|1\n"), "-1,-2,3");
}

TEST(ReadPoints, TakesOnlyThePlacedPointsOfMarkups)
{
  EXPECT_EQ(Parse(R"({"markups": [{"coordinateSystem": "RAS", "controlPoints": [{"position": [1, 2, 3]},
                      {"position": "", "positionStatus": "undefined"}, {"position": [4, 5, 6], "label": 7}]},
                      {"controlPoints": [{"position": [1, 2, 3]}, {"position": [4, 5, 6]}]}]})"),
            "-1,-2,3 -4,-5,6|1,2,3 4,5,6");
  EXPECT_EQ(Parse(R"({"markups": [{"controlPoints": [{"position": [1, 2, 3]}]},
                                  {"type": "ROI", "controlPoints": [{"position": [0, 0, 0]}]},
                                  {"controlPoints": [{"position": [4, 5, 6]}]}]})"),
            "1,2,3 4,5,6");
  EXPECT_THAT(GetRefusal(R"({"markups": [{"controlPoints": [{"position": [1, null, 3]}]}]})"), HasSubstr("point 1"));
  EXPECT_THAT(GetRefusal(R"({"markups": [)"), HasSubstr("not valid JSON"));
}

TEST(ReadPoints, TakesElastixAndPathFiles)
{
  EXPECT_EQ(Parse("point\n2\n1 2 3\n4e0 5 6\n"), "1,2,3 4,5,6");
  EXPECT_EQ(Parse("index\n2\n1 2\n4 5\n"), "i1,2 i4,5");
  EXPECT_THAT(GetRefusal("point\n3\n1 2\n4 5\n"), HasSubstr("announces 3"));
  EXPECT_EQ(Parse("Point\t0\t; InputPoint = [ 1 2 ]\t; OutputPoint = [ 3.5 4 ]\t; Deformation = [ 0 0 ]\n"), "3.5,4");
  EXPECT_EQ(Parse("Path: [001.00, 2] [3, 010]\nPath: [5, 6] [7, 8]"), "1,2 3,10|5,6 7,8");
  EXPECT_THAT(GetRefusal("Path: [1, 2] [3, 4"), HasSubstr("line 1"));
}

TEST(ReadPoints, CutsAnSwcTreeAtItsForks)
{
  EXPECT_EQ(Parse("# a\n1 0 0 0 0 1 -1\n2 0 1 0 0 1 1\n3 0 2 1 0 1 2\n4 0 2 -1 0 1 2\n", "a.swc"),
            "0,0,0 1,0,0|1,0,0 2,1,0|1,0,0 2,-1,0");
  EXPECT_THAT(GetRefusal("1 0 0 0 0 1 2\n2 0 1 0 0 1 1\n", "a.swc"), HasSubstr("no points"));
}

} // namespace
