#include "tools/subcommands/load/settings.hpp"

#include "tools/input/encoding.hpp"
#include "tools/input/number.hpp"
#include "tools/input/plain_text.hpp"
#include "tools/input/rows.hpp"

#include <quadrille/geometry.hpp>

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace quadrille::tools {
namespace {

constexpr std::array tree_kinds = {Kind::pr,      Kind::compressed, Kind::dynamic,
                                   Kind::bintree, Kind::point,      Kind::kd};
constexpr std::array balance_rules = {Balance::none, Balance::median, Balance::vtmr};
constexpr unsigned most_load_threads = 1024;

template <class Enum, std::size_t size>
std::vector<std::string_view> names_of(const std::array<Enum, size>& values) {
  std::vector<std::string_view> names(size);
  std::ranges::transform(values, names.begin(), [](Enum value) { return to_string(value); });
  return names;
}

template <class Enum, std::size_t size>
std::optional<Enum> named(const std::array<Enum, size>& values,
                          const std::optional<std::string>& name) {
  const auto found =
      std::ranges::find_if(values, [&](Enum value) { return name == to_string(value); });
  return found == values.end() ? std::nullopt : std::optional(*found);
}

/// "256M", "1.5GiB" or a number of bytes.
std::size_t read_memory(const std::string& text) {
  constexpr std::string_view prefixes = "kmgt";
  const std::string lower = lower_case(text);
  const std::size_t unit = std::min(lower.find_first_not_of("0123456789."), lower.size());
  std::string_view suffix = std::string_view(lower).substr(unit);
  int exponent = 0;
  if (!suffix.empty() && prefixes.find(suffix[0]) != std::string_view::npos) {
    exponent = 10 * static_cast<int>(prefixes.find(suffix[0]) + 1);
    suffix.remove_prefix(suffix.substr(1) == "ib" ? 2 : 1);
  }
  const double bytes = std::ldexp(parse_number(lower.substr(0, unit)).value_or(0), exponent);
  if ((!suffix.empty() && suffix != "b") || bytes < 0x1p20 || bytes > 0x1p60) {
    throw UsageError(
        fmt::format("--memory takes a size of at least 1M, such as 256M or 4G, not '{}'", text));
  }
  return static_cast<std::size_t>(bytes);
}

/// The list is itself a row of CSV, so a name with a comma can be quoted.
std::vector<std::string> read_coordinate_columns(const std::string& text, bool boxes) {
  std::vector<RowField> fields;
  RowScanner(text, {}).next(fields);
  std::vector<std::string> columns;
  columns.reserve(fields.size());
  std::string scratch;
  for (const RowField& field : fields)
    columns.emplace_back(field.quoted ? field.value(scratch) : trim(field.text));

  const std::size_t count = columns.size();
  const bool fits =
      boxes ? count == 1 || count == 4 || count == 6 : count >= 1 && count <= max_dimensions;
  if (!fits || std::ranges::count(columns, "") > 0) {
    throw UsageError(fmt::format(
        "--coords takes {}, or one of WKT, not '{}'",
        boxes ? "4 columns with --boxes (MINX,MINY,MAXX,MAXY; 6 in 3-D)" : "2 to 8 columns", text));
  }
  return columns;
}

char read_delimiter(const std::string& text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() != 1 || text.find_first_of("\"\r\n") == 0 || (text[0] & 0x80) != 0) {
    throw UsageError(fmt::format("--delimiter takes one character, tab or space, not '{}'", text));
  }
  return text[0];
}

ReadOptions read_input_options(const Arguments& arguments) {
  ReadOptions read;
  read.boxes = arguments.has("--boxes");
  if (const auto text = arguments.value("--coords"))
    read.coordinates = read_coordinate_columns(*text, read.boxes);
  if (const auto text = arguments.value("--space"))
    read.space = text == "planar" ? Space::planar : Space::geographic;
  if (const auto text = arguments.value("--delimiter")) read.delimiter = read_delimiter(*text);
  read.id = arguments.value("--id");
  read.attributes = !arguments.has("--no-attributes");
  read.decimal_comma = arguments.has("--decimal-comma");
  read.layer = arguments.value("--layer").value_or("");
  read.encoding = arguments.value("--encoding").value_or("");
  if (arguments.has("--encoding") && !is_known_encoding(read.encoding)) {
    throw UsageError(fmt::format("there is no encoding '{}'; iconv -l lists them", read.encoding));
  }
  return read;
}

unsigned available_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace

std::vector<Parameter> load_parameters() {
  return {
      {"DB", "", "The database file, created if need be"},
      {.name = "INPUT", .value = "", .help = "Files to read; - is standard input", .repeats = true},
      {"--index", "NAME",
       "The index to load; by default the file's only one,\nor \"main\" in a new file"},
      {"--append", "", "Add to the index if it exists"},
      {"--replace", "", "Replace the index if it exists"},
      {"--coords", "COL,COL",
       "The columns of x and y (longitude and latitude)\nand any more, by name or by number from "
       "1"},
      {"--id", "COL", "The column of ids; by default they count from 1"},
      {"--space", "SPACE", "By default geo if the input says so", {"planar", "geo"}},
      {"--boxes", "",
       "Load rectangles: columns MINX,MINY,MAXX,MAXY, or\nthe bounds of any geometry"},
      {"--no-attributes", "", "Do not keep the other columns"},
      {"--skip-bad", "", "Count rows with no usable place, and go on"},
      {"--delimiter", "CHAR", "A character, tab or space; by default detected"},
      {"--decimal-comma", "", "Read 1,234 as 1.234"},
      {"--encoding", "NAME",
       "Such as CP1251 or GBK; by default UTF-8, UTF-16\nor Windows-1252, as detected"},
      {"--layer", "NAME", "Read only this layer of a GeoPackage, GPX..."},
      {"--kind", "KIND", "The kind of tree", names_of(tree_kinds)},
      {"--leaf-capacity", "N", "The most records in a leaf; 1 is the textbook tree"},
      {"--balance", "RULE", "How point and kd trees choose their pivots", names_of(balance_rules)},
      {"--one-by-one", "", "Put each record in file order, not in bulk"},
      {"--memory", "SIZE", "Working memory, such as 256M; by default 1G"},
      {"--scratch", "DIR", "Where data waits that does not fit in memory; by\ndefault beside DB"},
      {"--threads", "N", "By default one for each core"},
  };
}

LoadSettings read_load_settings(const Arguments& arguments) {
  LoadSettings settings;
  settings.database = arguments.value("DB").value_or("");
  settings.inputs = arguments.values("INPUT");
  if (std::ranges::count(settings.inputs, "-") > 1)
    throw UsageError("standard input can be read only once");
  settings.read = read_input_options(arguments);

  settings.kind = named(tree_kinds, arguments.value("--kind"));
  settings.balance = named(balance_rules, arguments.value("--balance"));
  settings.leaf_capacity = arguments.whole_number("--leaf-capacity", 1);

  const std::string_view if_exists = arguments.at_most_one_of({"--append", "--replace"});
  if (!if_exists.empty())
    settings.if_exists = if_exists == "--append" ? IfExists::append : IfExists::replace;
  settings.skip_bad = arguments.has("--skip-bad");
  settings.one_by_one = arguments.has("--one-by-one");
  if (const auto text = arguments.value("--memory")) settings.memory_bytes = read_memory(*text);
  settings.threads = static_cast<unsigned>(
      arguments.whole_number("--threads", 1, most_load_threads).value_or(available_cores()));
  settings.scratch_directory = arguments.value("--scratch").value_or("");
  return settings;
}

}  // namespace quadrille::tools
