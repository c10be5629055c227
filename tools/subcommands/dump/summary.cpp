#include "tools/attributes.hpp"
#include "tools/output/output.hpp"
#include "tools/output/report.hpp"
#include "tools/raster/commands.hpp"
#include "tools/subcommands/dump/views.hpp"

#include <quadrille/inspect.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace quadrille::tools {
namespace {

/// As `load --space` takes it.
std::string_view space_name(Space space) { return space == Space::geographic ? "geo" : "planar"; }

Value name_list(const std::vector<std::string>& names) {
  std::vector<Value> items(names.size());
  std::ranges::transform(names, items.begin(), Value::words);
  return Value::list(items, ", ");
}

/// In text a bar chart, with several depths to a bar if the tree is high.
Value depth_histogram(const std::vector<std::uint64_t>& records_at_depth) {
  constexpr std::size_t most_bars = 40;
  constexpr std::uint64_t longest_bar = 40;
  const std::size_t height = records_at_depth.size();
  const std::size_t step = (height + most_bars - 1) / most_bars;
  std::vector<std::uint64_t> bars(height == 0 ? 0 : (height + step - 1) / step);
  for (std::size_t level = 0; level < height; ++level) {
    bars[level / step] += records_at_depth[level];
  }

  const std::uint64_t greatest = bars.empty() ? 0 : std::ranges::max(bars);
  Value value = {"", fmt::format("[{}]", fmt::join(records_at_depth, ","))};
  for (std::size_t bar = 0; bar < bars.size(); ++bar) {
    if (bars[bar] == 0) continue;
    std::string depths = fmt::to_string(bar * step + 1);
    if (step > 1) depths += fmt::format("-{}", std::min(height, (bar + 1) * step));
    value.text += fmt::format("{}{:>{}}  {:>{}}  {}", value.text.empty() ? "" : "\n", depths,
                              fmt::formatted_size("{}", height) * (step > 1 ? 2 : 1) + 1,
                              Value::count(bars[bar]).text, Value::count(greatest).text.size(),
                              std::string(1 + (longest_bar - 1) * bars[bar] / greatest, '#'));
  }
  return value;
}

Fields index_fields(const IndexInfo& index) {
  const IndexOptions& options = index.options;
  const Columns columns(index.metadata);
  return {
      {"name", Value::words(index.name)},
      {"kind", Value::words(to_string(options.kind))},
      {"space", Value::words(space_name(options.space))},
      {"shape", Value::words(to_string(options.shape))},
      {"dimensions", Value::whole(options.dimensions)},
      {"leaf_capacity", Value::whole(options.leaf_capacity)},
      {"balance", options.balance == Balance::automatic ? Value::null()
                                                        : Value::words(to_string(options.balance))},
      {"count", Value::count(index.count)},
      {"bounds", index.bounds ? Value::box(*index.bounds) : Value::null()},
      {"coordinates", name_list(columns.coordinates())},
      {"attributes", name_list(columns.attributes())},
  };
}

Fields statistics_fields(const IndexStatistics& tree) {
  return {
      {"height", Value::count(tree.height)},
      {"mean_depth", Value::mean(tree.mean_depth)},
      {"nodes", Value::count(tree.nodes)},
      {"leaves", Value::count(tree.leaves)},
      {"layers", Value::count(tree.layers)},
      {"fill", Value::share(tree.fill)},
      {"node_bytes", Value::bytes(tree.node_bytes)},
      {"leaf_bytes", Value::bytes(tree.leaf_bytes)},
      {"record_bytes", Value::bytes(tree.record_bytes)},
      {"locator_bytes", Value::bytes(tree.locator_bytes)},
      {"records_at_depth", depth_histogram(tree.records_at_depth)},
  };
}

}  // namespace

void dump_summary(const Snapshot& snapshot, bool with_statistics, const ReportOptions& options) {
  const std::vector<std::string> names = snapshot.index_names();
  std::vector<Value> indexes;
  std::uint64_t used_bytes = 0;
  for (const std::string& name : names) {
    if (options.index && name != *options.index) continue;
    const bool is_raster = snapshot.index_shape(name) == Shape::raster;
    Fields fields = is_raster ? raster_fields(snapshot.raster(name).info())
                              : index_fields(snapshot.index(name).info());
    if (with_statistics) {
      const IndexStatistics tree =
          is_raster ? statistics(snapshot.raster(name)) : statistics(snapshot.index(name));
      used_bytes += tree.node_bytes + tree.leaf_bytes + tree.record_bytes + tree.locator_bytes;
      std::ranges::move(statistics_fields(tree), std::back_inserter(fields));
    }
    indexes.push_back(block_of(fields));
  }

  const FileInfo file = snapshot.file_info();
  Fields fields = {
      {"format_version", Value::whole(file.format_version)},
      {"sealed", Value::flag(file.sealed)},
      {"zstd", Value::flag(file.zstd)},
      {"generation", Value::count(file.generation)},
      {"file_bytes", Value::bytes(file.file_bytes)},
  };
  if (with_statistics && indexes.size() == names.size()) {
    fields.push_back(
        {"free_bytes", Value::bytes(file.file_bytes - std::min(file.file_bytes, used_bytes))});
  }
  fields.push_back({"indexes", Value::list(indexes, "\n\n")});
  if (indexes.empty()) fields.back().value.text = "none";

  const Value report = block_of(fields);
  print((options.json ? report.json : report.text) + '\n');
}

}  // namespace quadrille::tools
