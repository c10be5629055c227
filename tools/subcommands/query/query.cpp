#include "tools/arguments/open.hpp"
#include "tools/arguments/places.hpp"
#include "tools/output/record_writer.hpp"
#include "tools/raster/commands.hpp"
#include "tools/subcommand.hpp"
#include "tools/subcommands/query/attribute_filter.hpp"
#include "tools/subcommands/query/near.hpp"

#include <fmt/format.h>

namespace quadrille::tools {
namespace {

void check_query_arguments(const Arguments& arguments) {
  const std::string_view region = given_region(arguments);
  arguments.at_most_one_of({"--id", "--near"});
  arguments.at_most_one_of({"--id", region});
  arguments.at_most_one_of({"--at", "--near"});
  for (const auto* flag : {"-k", "--radius", "--threads"}) arguments.only_with(flag, {"--near"});
  arguments.only_with("--near", {"-k", "--radius"});
  if (arguments.value("--near") == "-" && arguments.value("--polygon") == "-") {
    throw UsageError("only one of --near and --polygon can read standard input");
  }
  if (region.empty() && !arguments.has("--near") && !arguments.has("--id")) {
    throw UsageError(
        "say what to find, with --box, --near, --polygon, --at or --id; "
        "'quadrille dump --records' lists everything");
  }
}

void query_id(const IndexToRead& source, Id id, const AttributeFilter& filter,
              const Arguments& arguments) {
  const std::optional<Record> record = source.index.get(id);
  const bool found = record && filter.accepts(record->payload);
  if (arguments.has("--count")) {
    print(found ? "1\n" : "0\n");
    return;
  }
  RecordWriter writer(source.info, RecordStyle(arguments));
  if (found) writer.write({*record, record->payload});
  writer.finish();
}

std::uint64_t count_in_region(const Index& index, const Region& region,
                              const AttributeFilter& filter) {
  if (filter.empty()) return index.count(region);
  std::uint64_t count = 0;
  index.for_each_record(region, [&](const Record& record) {
    if (filter.accepts(record.payload)) ++count;
    return true;
  });
  return count;
}

void query_region(const IndexToRead& source, const Region& region, const AttributeFilter& filter,
                  const Arguments& arguments) {
  if (arguments.has("--count")) {
    print(fmt::format("{}\n", count_in_region(source.index, region, filter)));
    return;
  }
  RecordWriter writer(source.info, RecordStyle(arguments));
  if (writer.shows_payloads() || !filter.empty()) {
    source.index.for_each_record(region, [&](const Record& record) {
      if (filter.accepts(record.payload)) writer.write({record, record.payload});
      return true;
    });
  } else {
    source.index.for_each(region, [&](const Hit& hit) {
      writer.write({hit});
      return true;
    });
  }
  writer.finish();
}

void run_query(const Arguments& arguments) {
  check_query_arguments(arguments);
  const std::optional<Id> id = arguments.whole_number("--id");

  ChosenIndex chosen(arguments);
  if (chosen.is_raster()) return query_raster(chosen.raster(), arguments);
  const IndexToRead source(std::move(chosen));
  const AttributeFilter filter(arguments.values("--where"), Columns(source.info.metadata));
  if (id) {
    query_id(source, *id, filter, arguments);
  } else if (arguments.has("--near")) {
    query_near(source, filter, arguments);
  } else if (const auto region = parse_region(arguments, source.info.options)) {
    query_region(source, *region, filter, arguments);
  }
}

}  // namespace

Subcommand query_subcommand() {
  std::vector<Parameter> parameters = region_parameters();
  parameters.insert(
      parameters.end(),
      {
          {"--near", "X,Y",
           "The records nearest to a point, nearest first.\n"
           "With -, to each point of standard input"},
          {"-k", "N", "With --near: no more than N records"},
          {"--radius", "R",
           "With --near: no further than R. In a geographic\nindex metres, or 50km"},
          {"--id", "N", "The record with this id"},
          {.name = "--where",
           .value = "NAME=VALUE",
           .help =
               "Only records with this attribute, or with != only\nthose without. May be repeated",
           .repeats = true},
          {"--count", "", "Print only how many records there are"},
          {"--format", "FORMAT", "By default a table on a terminal, else csv",
           record_format_names()},
          raw_parameter(),
          {"--threads", "N", "For --near -. By default every core"},
      });
  return {
      .name = "query",
      .summary = "Find records by place, by distance or by id",
      .details =
          "Give a region, --near or --id; or --near and a region, for the nearest within\n"
          "it. Regions include their edges. Longitude comes before latitude, and an index\n"
          "of more dimensions takes more coordinates.\n\n"
          "In a raster, --at gives the value at a point, or with - at each point of\n"
          "standard input, and --box the area of each value.",
      .parameters = reading_parameters(std::move(parameters)),
      .examples =
          {
              {"The five places nearest to Manhattan",
               "quadrille query places.qdb --near -74,40.7 -k 5"},
              {"How many lie within 50 km of it",
               "quadrille query places.qdb --near -74,40.7 --radius 50km --count"},
              {"Those in a box, for a map",
               "quadrille query places.qdb --box -5,42,8,51 --format geojson"},
              {"Those north of the Arctic Circle", "quadrille query places.qdb --box ,66.56,,"},
              {"The nearest place to each of many points",
               "printf '2.3,48.9\\n-0.1,51.5\\n' | quadrille query places.qdb --near - -k 1"},
          },
      .run = run_query,
  };
}

}  // namespace quadrille::tools
