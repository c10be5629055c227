// The forms in which people and spreadsheets save a table.
#include "tests/load/expectations.hpp"
#include "tools/input/limits.hpp"

#include <random>

namespace quadrille::test {
namespace {

TEST(Table, ReadsTheSameRecordsFromEveryForm) {
  for (const char* text : {
           "name,x,y\nA,1.5,2\nB,-3,4\n",
           "name,x,y\r\nA,1.5,2\r\nB,-3,4",
           "name,x,y\rA,1.5,2\rB,-3,4\r",
           "name,x,y\r\r\nA,1.5,2\nB,-3,4\r\n\x1A",
           "name;x;y\nA;1.5;2\nB;-3;4\n",
           "name;x;y\nA;1,5;2\nB;-3;4,0\n",
           "name,x,y\nA,\"1,5\",2\nB,-3,4\n",
           "name\tx\ty\nA\t1.5\t2\nB\t-3\t4\n",
           "name|x|y\nA|1.5|2\nB|-3|4\n",
           "name   x  y\n  A 1.5 \t2 \nB  -3   4\n",
           "name x y\nA 1,5 2\nB -3 4\n",
           "# name x y\nA 1.5 2\nB -3 4\n",
           "//name,X,Y\nA,1.5,2\nB,-3,4\n",
           "\"name\",\"x\",\"y\"\n\"A\",\"1.5\",\"2\"\n\"B\",\"-3\",\"4\"\n",
           "x, y, name\n1.5, 2, A\n-3, 4, \"B\"\n",
           "name ,X ,Y \nA, 1.5 ,2\nB,-3,4\n",
           "name,x,y,\nA,1.5,2,\nB,-3,4,\n",
           "name,x,y\nA,1.5,2,\nB,-3,4,,\n",
           "\n\nname,x,y\n\nA,1.5,2\n   \n,,\nB,-3,4\n\"\",,\n\n",
           "Sites by x and y\n\nname,x,y\nA,1.5,2\nB,-3,4\n",
           "sep=;\nname;x;y\nA;1.5;2\nB;-3;4\n",
           "Exported,2024,12\nRows,2,\n,Place,\nname,x,y\nA,1.5,2\nB,-3,4\n",
           "# \"one\n# 1 2 3\nname,x,y\nA,1.5,2\n# a remark\nB,-3,4\n",
       }) {
    EXPECT_EQ(records_of(text), "1.5 2 name=A\n-3 4 name=B") << text;
  }
}

TEST(Table, FindsItsHeaderBelowVeryManyComments) {
  EXPECT_EQ(records_of(repeated("# remark, with commas\n", 30000) + "x,y\n1,2\n"), "1 2");
  EXPECT_EQ(records_of(repeated("# remark\n", 249) + "x,y\n1,2\n"), "1 2");
  EXPECT_EQ(records_of(repeated("# remark\n", 300) + "1 2\n3 4\n"), "1 2\n3 4");
}

TEST(Table, KeepsAttributesAsWritten) {
  EXPECT_EQ(records_of("x,y,a,b,c,d,e\n1,2,007,12345678901234567890123,Zoë, pad ,\n"),
            "1 2 a=007 b=12345678901234567890123 c=Zoë d= pad  e=");
  EXPECT_EQ(records_of("x,y,a,b\n1,2,\"one,\r\n\"\"two\"\"\",5\" disk\n"),
            "1 2 a=one,\r\n\"two\" b=5\" disk");
  EXPECT_EQ(records_of("x\ty\ta\n1\t2\t\"Old\" Mill\n3\t4\tb\n"), "1 2 a=\"Old\" Mill\n3 4 a=b");
  EXPECT_EQ(records_of("a,x,y\n#1 Hotel,1,2\n"), "1 2 a=#1 Hotel");
  EXPECT_EQ(records_of("x,y,a\n1,2,b\n", {.attributes = false}), "1 2");
}

TEST(Table, KeepsColumnsThatHaveNoNameOrTheSame) {
  EXPECT_EQ(records_of(",x,y,a,a,\n0,1,2,b,c,d\n"), "1 2 column_1=0 a=b a_5=c column_6=d");
}

TEST(Table, ReadsNumbersWithoutAHeader) {
  EXPECT_EQ(records_of("1,2\n3,4\n"), "1 2\n3 4");
  EXPECT_EQ(records_of("1,5;2,5\n3,5;4,5\n"), "1.5 2.5\n3.5 4.5");
  EXPECT_EQ(records_of("1,5 2,5\n3,5 4,5\n"), "1.5 2.5\n3.5 4.5");
  EXPECT_EQ(records_of("A survey of the north field\n1 2 3\n2 5 6\n"), "1 2 3\n2 5 6");
  EXPECT_EQ(records_of("1 2 3 255\n"), "1 2 3 column_4=255");
  EXPECT_EQ(records_of("7,1,2\n8,3,4\n", {.id = "1"}), "#7 1 2\n#8 3 4");
  EXPECT_EQ(records_of("A\t48.5\t2.5\n", {.coordinates = {"3", "2"}}), "2.5 48.5 column_1=A");
}

TEST(Table, DoesNotTakeAFaultyFirstRowForATitle) {
  EXPECT_THAT(fault_of("1,abc\n3,4\n5,6\n"), HasSubstr("line 1: column 2: 'abc'"));
  EXPECT_THAT(fault_of("1 2\n3 4 5\n5 6 7\n8 9 1\n"), HasSubstr("line 1"));
  EXPECT_THAT(fault_of("lat,lon,n\nfoo,2,3\n"), HasSubstr("line 2: column 1 ('lat'): 'foo'"));
}

TEST(Table, HasNoRecordsIfEmptyOrABareHeader) {
  for (const char* text : {"", "\n \n", "\xEF\xBB\xBF", "# nothing\n", "a,b\n", "x y\n", "lat,lon",
                           "lat,lon,2019,2020\n"}) {
    EXPECT_EQ(records_of(text), "") << text;
  }
  EXPECT_EQ(space_of("lat,lon\n"), Space::geographic);
}

TEST(Table, NamesTheLineColumnAndValueOfABadRow) {
  const std::string head = "n,x,y\r\n\"two\nlines\",0,0\r\r";
  for (const char* value : {"4x", "NaN", "-inf", "", "n/a", "1.5e308", "#DIV/0!", "(4)"}) {
    EXPECT_THAT(fault_of(head + "a,1," + value),
                HasSubstr(fmt::format("input, line 5: column 3 ('y'): '{}' ", value)));
  }
  EXPECT_THAT(fault_of("lon,lat\n48,120\n"), HasSubstr("swapped"));
  EXPECT_THAT(fault_of("lon,lat\n500000,1\n"), HasSubstr("--space planar"));
  EXPECT_THAT(fault_of("id,x,y\n-1,0,0\n", {.id = "id"}), HasSubstr("('id'): '-1' is not an id"));
  EXPECT_THAT(fault_of("x,y\n1,\x1B[2J\n"), HasSubstr("\\x1b[2J"));
}

TEST(Table, RefusesRowsWhoseFieldsMayHaveShifted) {
  EXPECT_THAT(fault_of("n,x,y\na,1,2\nSuite 1,2,3,4\n"),
              HasSubstr("line 3: the row that starts with 'Suite 1' has 4 fields"));
  EXPECT_THAT(fault_of("n,x,y\na,1,2\nb,1\n"), HasSubstr("has 2 fields"));
  EXPECT_THAT(fault_of("x y n\n1 2 3\n1 3\n"), HasSubstr("has 2 fields"));
  EXPECT_THAT(fault_of("n,x,y\na,1,2\n#1 Main Street, rear,1,2\n"), HasSubstr("has 4 fields"));
  EXPECT_THAT(fault_of("x,y\n1,2\n#N/A,#N/A\n"), HasSubstr("'#N/A' is not a number"));
  EXPECT_EQ(records_of("x,y,a,b\n1,2,c\n"), "1 2 a=c");
}

TEST(Table, CountsBadRowsAndKeepsTheOthers) {
  const InputContents contents = read_input("x,y\n" + repeated("1,2\n3,?\n", 9));
  EXPECT_EQ(contents.records.size(), 9);
  EXPECT_EQ(contents.bad_rows.count, 9);
  EXPECT_EQ(contents.bad_rows.first.size(), tools::BadRows::most_shown);
}

TEST(Table, AsksWhereACommaMaySeparateThousands) {
  const std::string text = "easting\tnorthing\n147,588\t30,599\n";
  EXPECT_THAT(fault_of(text), HasSubstr("--decimal-comma"));
  EXPECT_EQ(records_of(text, {.decimal_comma = true}), "147.588 30.599");
  EXPECT_EQ(records_of("lon\tlat\n147,588\t30,599\n"), "147.588 30.599");
  EXPECT_THAT(fault_of("x;y\n1,5;2,5\n1.234;7,5\n"), HasSubstr("thousands"));
}

TEST(Table, WarnsOfWhatItCannotDecide) {
  EXPECT_THAT(read_input("x;y\n147.588;30.599\n").description, HasSubstr("not as thousands"));
  EXPECT_THAT(read_input("n,x,y\nA,1,2\nTotal,1,2\n").description, HasSubstr("may hold totals"));
  EXPECT_THAT(read_input("n;x;y\nTotal;1.234;2.5\nA;1;2\n").description,
              testing::Not(HasSubstr("check")));
}

TEST(Table, TakesADelimiterThatItCannotDetect) {
  EXPECT_EQ(records_of("x:y\n1:2\n", {.delimiter = ':'}), "1 2");
}

TEST(Table, RefusesWhatIsBeyondItsLimits) {
  const std::string longest(tools::max_row_bytes - 100, 'a');
  EXPECT_EQ(read_input("x,y,n\n1,2," + longest + "\n3,4,b\n").records.size(), 2);
  const std::string too_long(tools::max_row_bytes * 9 / 8, 'a');
  EXPECT_THAT(fault_of(too_long), HasSubstr("line 1: the row is longer than the limit of 8 MiB"));
  EXPECT_THAT(fault_of("x,y\n" + repeated("1,2\n", 9) + too_long),
              HasSubstr("line 11: the row is longer"));
  EXPECT_THAT(fault_of("x,y,n\n1,2,\"a\n" + repeated("1,2,a\n", 1'600'000)),
              HasSubstr("line 2: the quote"));
  EXPECT_THAT(fault_of("x,y,n\n1,2,a\n3,4,\"cut"),
              AllOf(HasSubstr("line 3"), HasSubstr("never closed")));
  EXPECT_THAT(fault_of("x,y" + repeated(",a", tools::max_columns) + "\n1,2\n"),
              HasSubstr("more than 16384 columns"));
}

TEST(Table, ThreadsAgreeAcrossQuotedLineBreaks) {
  constexpr unsigned seed = 5;
  SCOPED_TRACE(fmt::format("seed {}", seed));
  std::mt19937 random(seed);
  const std::vector<std::pair<std::string, std::string>> notes = {
      {"\"a\n7,8,b\r\n\"", "a\n7,8,b\r\n"},
      {"\"\"\"\n\"\"\"", "\"\n\""},
      {"5\" disk", "5\" disk"},
      {"\"\"", ""}};
  std::string text = "x,y,note\r\n";
  std::vector<std::string> expected;
  while (text.size() < 6 * tools::chunk_bytes) {
    const auto& [written, meant] = notes[random() % notes.size()];
    text += fmt::format("{},1,{}\r\n", expected.size(), written);
    expected.push_back(fmt::format("{} 1 note={}", expected.size(), meant));
  }
  const auto last_line = std::ranges::count(text, '\n') + 1;
  text += "oops,1,\r\n";
  for (const unsigned threads : {1, 4}) {
    const InputContents contents = read_input(text, {}, threads);
    EXPECT_TRUE(contents.records == expected);
    EXPECT_THAT(contents.bad_rows.first.at(0), HasSubstr(fmt::format("line {}:", last_line)));
  }
}

}  // namespace
}  // namespace quadrille::test
