#include "tests/command/command_test.hpp"

#include <random>

namespace quadrille::test {
namespace {

/// A JSON tree with nothing but its labels, ids and nesting: `[1](NW[5]SE[2])`.
std::string tree_shape(std::string_view json) {
  std::string shape;
  const std::string_view ids = R"({"ids":)";
  const std::string_view children = R"("children":{)";
  while (!json.empty()) {
    if (json.starts_with(ids)) {
      shape += json.substr(ids.size(), json.find(']') + 1 - ids.size());
      json.remove_prefix(json.find(children) + children.size());
      shape += '(';
    } else if (json.starts_with("}}")) {
      if (shape.ends_with('(')) {
        shape.pop_back();
      } else {
        shape += ')';
      }
      json.remove_prefix(2);
    } else {
      if (std::string_view("\",:\n").find(json[0]) == std::string_view::npos) shape += json[0];
      json.remove_prefix(1);
    }
  }
  return shape;
}

class Dump : public CommandTest {
 protected:
  [[nodiscard]] std::string towns_tree(const std::string& flags) const {
    out("load t.qdb - --replace --one-by-one --leaf-capacity 1 " + flags, towns);
    return tree_shape(out("dump t.qdb --tree --format json"));
  }
};

TEST_F(Dump, ShowsTheTextbookTrees) {
  EXPECT_EQ(towns_tree("--kind point --balance none"),
            "[1](SW[6]NW[5]SE[2](SE[8]NE[7])NE[3](SE[4]))");
  EXPECT_EQ(towns_tree("--kind kd --balance none"),
            "[1](low[5](low[6])high[2](low[8]high[3](high[4](low[7]))))");
  EXPECT_EQ(towns_tree("--kind pr"),
            "[](SW[](NW[](SW[5]SE[6])SE[2]NE[1])NW[3]SE[](SW[](SE[](NW[7]SE[8])))NE[4])");
  EXPECT_TRUE(contains(out("dump t.qdb --tree"), "root node  count 8  cell [0, 128) x [0, 128)"));

  const std::string top = out("dump t.qdb --tree --depth 2 --format json");
  EXPECT_EQ(tree_shape(top), "[](SW[]NW[3]SE[]NE[4])");
  EXPECT_EQ(occurrences(top, R"("truncated":true)"), 2);
}

TEST_F(Dump, WalksAPathWithASmallStack) {
  constexpr std::size_t length = 20'000;
  {
    Database database = Database::open(path("t.qdb"), {.mode = Mode::create});
    BulkLoader loader(database, "path",
                      {.kind = Kind::point, .leaf_capacity = 1, .balance = Balance::none});
    for (Id id = 1; id <= length; ++id) {
      const auto both = static_cast<double>(id);
      loader.add(id, Point{both, both});
    }
    loader.finish();
  }
  const auto output = [&](const std::string& call) {
    const CommandResult result = script("ulimit -s 512; quadrille " + call);
    EXPECT_EQ(result.status, 0) << call << '\n' << result;
    return result.out;
  };
  EXPECT_EQ(output("check t.qdb"), "ok\n");
  EXPECT_TRUE(contains(output("dump t.qdb --stats --format json"), R"("height":20000,)"));
  EXPECT_LT(occurrences(output("dump t.qdb --stats"), "\n"), 100);
  EXPECT_LT(output("dump t.qdb --svg").size(), 4'000'000);

  const std::string text = output("dump t.qdb --tree");
  EXPECT_TRUE(contains(text, "(depth 20000) NE leaf  ids 20000"));
  EXPECT_LT(text.size(), 200 * length);
  EXPECT_TRUE(tree_shape(output("dump t.qdb --tree --format json"))
                  .ends_with("NE[20000]" + std::string(length - 1, ')')));
}

TEST_F(Dump, SummarisesEveryIndex) {
  out("load t.qdb - --index towns --kind pr --leaf-capacity 1", towns);
  create("t.qdb", "empty", {.space = Space::geographic}, [](WritableIndex& /*index*/) {});
  const std::string json = out("dump t.qdb --format json");
  EXPECT_TRUE(json.starts_with(R"({"format_version":1,)"));
  EXPECT_TRUE(contains(
      json, R"("file_bytes":)" + std::to_string(std::filesystem::file_size(path("t.qdb"))) + ','));
  EXPECT_TRUE(contains(json, R"("space":"geo")"));
  EXPECT_TRUE(contains(json, R"("count":0,"bounds":null)"));
  EXPECT_TRUE(contains(json, R"("count":8,"bounds":{"min":[5,5],"max":[90,77]})"));
  EXPECT_TRUE(contains(out("dump t.qdb"), "[5, 90] x [5, 77]"));

  const std::string stats = out("dump t.qdb --stats --index towns --format json");
  EXPECT_TRUE(contains(stats, R"("height":5,"mean_depth":3.5,"nodes":6,"leaves":8,)"));
  EXPECT_TRUE(contains(stats, R"("records_at_depth":[0,2,2,2,2])"));
  EXPECT_FALSE(contains(stats, "empty"));

  EXPECT_EQ(tree_shape(out("dump t.qdb --index empty --tree --format json")), "[]");
  EXPECT_TRUE(contains(out("dump t.qdb --index empty --svg"), "0 points"));
  EXPECT_TRUE(contains(out("dump t.qdb --stats"), "free bytes"));
}

TEST_F(Dump, ListsTheSamePagesInTextAndJson) {
  load_grid("t.qdb", 40);
  const std::string text = out("dump t.qdb --pages");
  const std::string json = out("dump t.qdb --pages --format json");
  EXPECT_GT(occurrences(text, " leaf "), 5);
  EXPECT_EQ(occurrences(text, " leaf "), occurrences(json, R"("type":"leaf","index":"grid")"));
  EXPECT_EQ(occurrences(text, "\n"), 1 + occurrences(json, R"("page":)"));

  const std::string page = std::to_string(std::stoul(split(text, '\n').back()));
  EXPECT_TRUE(contains(out("dump t.qdb --hex --page " + page), "\n  0fe0 "));
  EXPECT_TRUE(contains(out("dump t.qdb --format json --page " + page), R"("contents":[")"));
  expect_failure(1, "dump t.qdb --page 99999", "99999");
}

TEST_F(Dump, DrawsAndNamesAFewRecords) {
  out("load t.qdb -", towns);
  const std::string all = out("dump t.qdb --svg");
  EXPECT_EQ(occurrences(all, "h0"), 8);
  EXPECT_TRUE(contains(all, ">Omaha</text>"));

  const std::string part = out("dump t.qdb --svg --box 80,0,100,20");
  EXPECT_TRUE(contains(part, "M400 400h0")) << "Atlanta, a quarter in from the top left";
  EXPECT_EQ(occurrences(part, "h0"), 2);
  EXPECT_TRUE(contains(part, "2 of 8 points"));
  expect_failure(2, "dump t.qdb --svg --box 5,0,1,1", "box");
}

TEST_F(Dump, DrawsAcrossTheAntimeridian) {
  out("load t.qdb -", "lon,lat\n175,0\n-175,0\n10,0\n");
  const std::string svg = out("dump t.qdb --svg --box 170,-10,-170,10");
  EXPECT_TRUE(contains(svg, R"(d="M400 800h0M1200 800h0")"));
  EXPECT_EQ(out("dump t.qdb --svg --box 170,-10,190,10"), svg);
  EXPECT_EQ(occurrences(out("dump t.qdb --svg --box 0,-90,360,90"), "h0"), 3);
}

TEST_F(Dump, DrawsDataOfAnyExtent) {
  for (const std::string rows : {"7,7\n", "0,1\n0,2\n", "1e150,1e150\n", "0,0\n5e-324,0\n",
                                 "-1e150,0\n1e150,1e-300\n", "1,0\n1.0000000000000002,0\n"}) {
    out("load t.qdb - --replace --leaf-capacity 1", "x,y\n" + rows);
    const std::string svg = out("dump t.qdb --svg");
    EXPECT_EQ(occurrences(svg, "h0"), occurrences(rows, "\n")) << rows;
    EXPECT_TRUE(contains(svg, R"(width="1600")") || contains(svg, R"(height="1644")")) << rows;
    EXPECT_EQ(occurrences(svg, "nan") + occurrences(svg, "inf"), 0) << rows;
  }
}

TEST_F(Dump, KeepsAPictureOfNoiseSmall) {
  constexpr unsigned seed = 11;
  SCOPED_TRACE("seed " + std::to_string(seed));
  {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> coordinate(0, 1);
    Database database = Database::open(path("t.qdb"), {.mode = Mode::create});
    BulkLoader loader(database, "noise", {.leaf_capacity = 8});
    for (Id id = 0; id < 400'000; ++id)
      loader.add(id, Point{coordinate(random), coordinate(random)});
    loader.finish();
  }
  const std::string svg = out("dump t.qdb --svg");
  EXPECT_LT(svg.size(), 3'000'000);
  EXPECT_TRUE(contains(svg, "scale(2)"));
}

}  // namespace
}  // namespace quadrille::test
