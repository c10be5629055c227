#include "tools/arguments/open.hpp"
#include "tools/arguments/places.hpp"
#include "tools/output/record_writer.hpp"
#include "tools/output/text.hpp"
#include "tools/raster/commands.hpp"
#include "tools/subcommand.hpp"
#include "tools/subcommands/dump/views.hpp"

#include <quadrille/inspect.hpp>

#include <fmt/format.h>

#include <limits>

namespace quadrille::tools {
namespace {

/// Returns the flag that chooses the view, or "" for the summary.
std::string_view check_dump_arguments(const Arguments& arguments) {
  const std::string_view view = arguments.at_most_one_of(
      {"--stats", "--records", "--tree", "--pages", "--page", "--svg", "--png"});
  arguments.only_with("--salvage", {"--records"});
  arguments.only_with("--raw", {"--records"});
  arguments.only_with("--depth", {"--tree"});
  arguments.only_with("--hex", {"--page"});
  arguments.only_with("--box", {"--svg", "--png"});
  arguments.at_most_one_of({"--svg", "--png", "--format"});
  const std::string format = arguments.value("--format").value_or("text");
  if (view != "--records" && format != "text" && format != "json") {
    throw UsageError(fmt::format("--format {} is for --records; here it is text or json", format));
  }
  return view;
}

void dump_records(const Arguments& arguments) {
  const RecordStyle style(arguments);
  const IndexToRead source(arguments);
  RecordWriter writer(source.info, style);
  const auto write = [&](const Record& record) {
    writer.write({record, record.payload});
    return true;
  };
  if (!arguments.has("--salvage")) {
    try {
      source.index.for_each_record(write);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged) throw;
      throw Error(error.code(),
                  fmt::format("{}\n--salvage gets out what is still readable.", error.what()));
    }
    writer.finish();
    return;
  }

  const SalvageReport report = salvage(source.index, write);
  writer.finish();
  const std::string outcome =
      fmt::format("{} whole, {} without attributes, {} lost", counted(report.whole, "record"),
                  counted(report.without_payload, "record"), counted(report.lost, "record"));
  if (report.without_payload + report.lost > 0) {
    throw Error(ErrorCode::damaged,
                fmt::format("{}: damaged; {}", arguments.values("DB").front(), outcome));
  }
  note(outcome);
}

std::optional<Box> box_to_draw(const Arguments& arguments, const IndexOptions& index) {
  const auto box = arguments.value("--box");
  return box ? std::optional(parse_box("--box", *box, index)) : std::nullopt;
}

void run_dump(const Arguments& arguments) {
  const std::string_view view = check_dump_arguments(arguments);
  const auto depth = arguments.whole_number("--depth", 1);
  const auto page = arguments.whole_number("--page", 0, std::numeric_limits<std::uint32_t>::max());
  const ReportOptions options = {arguments.values("DB").front(), arguments.value("--index"),
                                 arguments.value("--format") == "json"};

  if (view == "--records") {
    dump_records(arguments);
  } else if (view == "--tree") {
    const ChosenIndex chosen(arguments);
    const std::size_t greatest_depth = depth.value_or(std::numeric_limits<std::size_t>::max());
    if (chosen.is_raster()) return dump_tree(chosen.raster(), greatest_depth, options.json);
    dump_tree(chosen.snapshot.index(chosen.name), greatest_depth, options.json);
  } else if (view == "--png") {
    dump_png(ChosenIndex(arguments).raster(), box_to_draw(arguments, {}));
  } else if (view == "--svg") {
    ChosenIndex chosen(arguments);
    if (chosen.is_raster()) return dump_svg(chosen.raster(), box_to_draw(arguments, {}));
    const IndexToRead source(std::move(chosen));
    dump_svg(source, box_to_draw(arguments, source.info.options));
  } else {
    const Snapshot snapshot = open_for_reading(arguments).read();
    // Refuses a wrong name.
    if (options.index) static_cast<void>(snapshot.index_shape(*options.index));
    if (page) {
      dump_page(snapshot, static_cast<std::uint32_t>(*page), arguments.has("--hex"), options);
    } else if (view == "--pages") {
      dump_pages(snapshot, options);
    } else {
      dump_summary(snapshot, view == "--stats", options);
    }
  }
}

}  // namespace

Subcommand dump_subcommand() {
  std::vector<std::string_view> formats = record_format_names();
  formats.insert(formats.begin(), {"text", "json"});
  return {
      .name = "dump",
      .summary = "Show what a file holds: a summary, records, tree, pages or a picture",
      .details =
          "Without a flag it prints a summary, which takes no longer for a large file.\n"
          "It changes no byte, and exits with 1 if what it shows is damaged.",
      .parameters = reading_parameters({
          {"--stats", "", "The summary, with each tree's shape and size"},
          {"--records", "", "Every record, in id order"},
          {"--salvage", "", "With --records: all that a damaged file still gives"},
          raw_parameter(),
          {"--tree", "", "Every node and leaf"},
          {"--depth", "N", "With --tree: only the first N levels"},
          {"--pages", "", "A row for each page"},
          {"--page", "N", "One page, decoded, even if it is damaged"},
          {"--hex", "", "With --page: its bytes too"},
          {"--svg", "", "A picture of the cells and the records"},
          {"--png", "", "A raster as a PNG image, a pixel for each cell"},
          {"--box", "MINX,MINY,MAXX,MAXY", "With --svg or --png: only this part"},
          {"--format", "FORMAT", "text or json; for --records, one of the others", formats},
      }),
      .examples =
          {
              {"What is in this file?", "quadrille dump places.qdb"},
              {"Every record, as CSV that load reads back exactly",
               "quadrille dump places.qdb --records --raw > places.csv"},
              {"The top of the tree", "quadrille dump places.qdb --tree --depth 3"},
              {"A picture of Europe",
               "quadrille dump places.qdb --svg --box -12,35,35,62 > europe.svg"},
          },
      .run = run_dump,
  };
}

}  // namespace quadrille::tools
