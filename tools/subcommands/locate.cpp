#include "tools/arguments/open.hpp"
#include "tools/arguments/places.hpp"
#include "tools/arguments/standard_input.hpp"
#include "tools/output/output.hpp"
#include "tools/output/report.hpp"
#include "tools/subcommand.hpp"

#include <algorithm>

namespace quadrille::tools {
namespace {

LocateMethod chosen_locate_method(const Arguments& arguments) {
  for (const LocateMethod method :
       {LocateMethod::descent, LocateMethod::hash, LocateMethod::finger, LocateMethod::skip}) {
    if (arguments.value("--method") == to_string(method)) return method;
  }
  return LocateMethod::automatic;
}

Fields location_fields(Location location) {
  std::ranges::sort(location.ids);
  Fields fields = {{"cell", Value::cell(location.cell)}};
  if (location.hole) fields.push_back({"hole", Value::cell(*location.hole)});
  Value ids = Value::ids(location.ids, location.ids.size());
  if (location.ids.empty()) ids.text = "none";
  fields.push_back({"ids", std::move(ids)});
  fields.push_back({"method", Value::words(to_string(location.method))});
  fields.push_back({"probes", Value::whole(location.probes)});
  return fields;
}

void locate_each(const IndexToRead& source, LocateMethod method, bool json) {
  // A method that the index lacks is a wrong call, and must not be blamed on the first line.
  const Point origin(std::vector<double>(source.info.options.dimensions));
  static_cast<void>(source.index.locate(origin, method));

  InputPoints input(source.info.options);
  Output output;
  while (const std::optional<Point> point = input.next()) {
    Fields fields;
    try {
      fields = location_fields(source.index.locate(*point, method));
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid_argument) throw;
      refuse_input_line(input.line_number(), error.what());
    }
    fields.insert(fields.begin(), {"query", Value::whole(input.row())});
    output.text() += json ? '{' + json_members(fields) + "}\n" : text_line(fields) + '\n';
    if (input.ready()) {
      output.flush_if_full();
    } else {
      output.flush();
    }
  }
  output.flush();
}

void run_locate(const Arguments& arguments) {
  const LocateMethod method = chosen_locate_method(arguments);
  const bool json = arguments.value("--format") == "jsonl";
  const std::string point = arguments.values("POINT").front();

  const IndexToRead source(arguments);
  if (point == "-") {
    locate_each(source, method, json);
    return;
  }
  const Value report = block_of(location_fields(
      source.index.locate(parse_point("the point", point, source.info.options), method)));
  print((json ? report.json : report.text) + '\n');
}

}  // namespace

Subcommand locate_subcommand() {
  return {
      .name = "locate",
      .summary = "Show the cell of the tree that holds a point",
      .details =
          "Every method finds the same cell. Every kind of tree has descent; pr also has\n"
          "hash, compressed has finger, and dynamic has skip. auto takes the fastest.",
      .parameters = reading_parameters({
          {"POINT", "", "X,Y, or - for each point of standard input"},
          {"--method", "METHOD", "How to find it", {"auto", "descent", "hash", "finger", "skip"}},
          {"--format", "FORMAT", "By default text", {"text", "jsonl"}},
      }),
      .examples =
          {
              {"The cell around Manhattan, and its records",
               "quadrille locate places.qdb -74,40.7"},
              {"The probes that a descent from the root takes",
               "quadrille locate places.qdb -74,40.7 --method descent --format jsonl"},
          },
      .run = run_locate,
  };
}

}  // namespace quadrille::tools
