// Both forms are written as the walk goes, with no stack: a tree may be thousands of levels deep.
#include "tools/output/output.hpp"
#include "tools/output/report.hpp"
#include "tools/subcommands/dump/views.hpp"

#include <quadrille/inspect.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace quadrille::tools {
namespace {

Fields tree_item_fields(const TreeItem& item, bool truncated) {
  std::vector<Id> ids;
  item.for_each_entry([&](const Entry& entry) {
    ids.push_back(entry.id);
    return true;
  });
  std::ranges::sort(ids);

  constexpr std::size_t most_ids_in_text = 8;
  Fields fields = {
      {"ids", Value::ids(ids, most_ids_in_text)},
      {"count", Value::whole(item.count)},
      {"cell", Value::cell(item.cell)},
  };
  if (item.value) fields.insert(fields.begin(), {"value", Value::whole(*item.value)});
  if (!item.is_leaf) {
    fields.push_back({"split", Value::point(item.split)});
    if (item.axis) fields.push_back({"axis", Value::whole(*item.axis)});
  }
  fields.push_back({"page", Value::whole(item.page)});
  if (truncated) fields.push_back({"truncated", Value::flag(true)});
  return fields;
}

void append_tree_line(std::string& out, const TreeItem& item, const Fields& fields) {
  // Indenting without end would make the text of a path quadratic in its length.
  constexpr std::size_t deepest_indented = 32;
  out.append(2 * (std::min(item.depth, deepest_indented) - 1), ' ');
  if (item.depth > deepest_indented) out += fmt::format("(depth {}) ", item.depth);
  out += fmt::format("{} {}  {}\n", item.label.empty() ? "root" : item.label,
                     item.is_leaf ? "leaf" : "node", text_line(fields));
}

/// Leaves each item's "children" open until the walk comes back up.
class JsonTree {
 public:
  explicit JsonTree(std::string& out) : out_(out) {}

  void add(const TreeItem& item, const Fields& fields) {
    if (open_ >= item.depth) {
      close_to(item.depth - 1);
      out_ += ',';
    }
    if (item.depth > 1) out_ += fmt::format("\n\"{}\":", item.label);
    out_.append("{").append(json_members(fields)).append(R"(,"children":{)");
    open_ = item.depth;
  }

  void finish() {
    if (open_ == 0) out_ += R"({"ids":[],"count":0,"children":{}})";
    close_to(0);
    out_ += '\n';
  }

 private:
  void close_to(std::size_t depth) {
    out_.append(2 * (open_ - depth), '}');
    open_ = depth;
  }

  std::string& out_;
  std::size_t open_ = 0;
};

template <class Handle>
void print_tree(const Handle& index, std::size_t greatest_depth, bool json) {
  Output output;
  JsonTree json_tree(output.text());
  walk_tree(index, [&](const TreeItem& item) {
    const bool go_below = item.depth < greatest_depth;
    const Fields fields = tree_item_fields(item, !go_below && !item.is_leaf);
    if (json) {
      json_tree.add(item, fields);
    } else {
      append_tree_line(output.text(), item, fields);
    }
    output.flush_if_full();
    return go_below;
  });
  if (json) json_tree.finish();
  output.flush();
}

}  // namespace

void dump_tree(const Index& index, std::size_t greatest_depth, bool json) {
  print_tree(index, greatest_depth, json);
}

void dump_tree(const Raster& raster, std::size_t greatest_depth, bool json) {
  print_tree(raster, greatest_depth, json);
}

}  // namespace quadrille::tools
