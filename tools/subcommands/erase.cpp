#include "tools/arguments/open.hpp"
#include "tools/arguments/places.hpp"
#include "tools/arguments/standard_input.hpp"
#include "tools/output/output.hpp"
#include "tools/output/report.hpp"
#include "tools/output/text.hpp"
#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace quadrille::tools {
namespace {

void check_erase_arguments(const Arguments& arguments) {
  arguments.only_with("--near", {"--radius"});
  arguments.only_with("--radius", {"--near"});
  if (arguments.at_most_one_of({"ID", "--near", given_region(arguments)}).empty()) {
    throw UsageError("say what to erase: ids, - for ids on standard input, or a region");
  }
}

void read_ids_from_input(std::vector<Id>& ids) {
  InputLines input;
  while (const auto line = input.next()) {
    const std::optional<Id> id = parse_whole_number(*line);
    if (!id) {
      refuse_input_line(input.line_number(),
                        fmt::format("'{}' is not an id, so nothing was erased; 'quadrille query "
                                    "--format ids' writes one id a line",
                                    *line));
    }
    ids.push_back(*id);
  }
}

/// Ascending, which is the order of the record blocks, and each once.
std::vector<Id> ids_to_erase(const Arguments& arguments) {
  std::vector<Id> ids;
  for (const std::string& word : arguments.values("ID")) {
    if (word == "-") {
      read_ids_from_input(ids);
    } else if (const std::optional<Id> id = parse_whole_number(word)) {
      ids.push_back(*id);
    } else {
      throw UsageError(fmt::format("an id is a whole number from 0 to 2^64 - 1, not '{}'", word));
    }
  }
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

std::optional<Region> region_to_erase(const Arguments& arguments, const IndexOptions& index) {
  const auto center = arguments.value("--near");
  if (!center) return parse_region(arguments, index);
  return Ball{parse_point("--near", *center, index),
              parse_distance("--radius", arguments.values("--radius").front(), index)};
}

void run_erase(const Arguments& arguments) {
  check_erase_arguments(arguments);
  Database database = Database::open(arguments.values("DB").front(), {.mode = Mode::read_write});
  // Read first: other writers need not wait for whoever feeds us.
  const std::vector<Id> ids = ids_to_erase(arguments);

  WriteTransaction transaction = database.write();
  WritableIndex index = transaction.index(choose_index_name(transaction, arguments));
  const std::uint64_t before = index.size();
  if (const auto region = region_to_erase(arguments, index.info().options)) index.erase(*region);
  std::vector<Id> absent;
  for (const Id id : ids) {
    if (!index.erase(id)) absent.push_back(id);
  }
  const std::uint64_t left = index.size();
  if (left < before) transaction.commit();

  note(fmt::format("Erased {}; {} left.", counted(before - left, "record"),
                   fmt::group_digits(left)));
  if (!absent.empty()) note("Not found: " + Value::ids(absent, 10).text);
}

}  // namespace

Subcommand erase_subcommand() {
  std::vector<Parameter> parameters = {
      {"DB", "", "The database file"},
      {.name = "ID",
       .value = "",
       .help = "An id, or - for one id a line of standard input",
       .repeats = true,
       .optional = true},
  };
  std::ranges::move(region_parameters(), std::back_inserter(parameters));
  parameters.push_back({"--near", "X,Y", "The records within --radius of a point"});
  parameters.push_back({"--radius", "R", "In a geographic index metres, or 50km"});
  parameters.push_back({"--index", "NAME", "Which index, if the file has several"});
  return {
      .name = "erase",
      .summary = "Erase records by id or by region",
      .details =
          "It is one transaction: after an error nothing has been erased. An id that the\n"
          "index lacks is reported, but is no error.",
      .parameters = std::move(parameters),
      .examples =
          {
              {"Erase three records", "quadrille erase places.qdb 7 8 42"},
              {"Erase all within 100 km of a point",
               "quadrille erase places.qdb --near -74,40.7 --radius 100km"},
              {"Erase what a query finds",
               "quadrille query places.qdb --near 0,0 -k 3 --format ids |\n"
               "    quadrille erase places.qdb -"},
          },
      .run = run_erase,
  };
}

}  // namespace quadrille::tools
