#include "bench/settings.hpp"

#include <fmt/core.h>
#include <getopt.h>

#include <algorithm>
#include <charconv>
#include <sstream>

namespace bench {
namespace {

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

template <class Number>
Number number_from(Number least, std::string_view flag, std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error == std::errc() && end == text.end() && number >= least) return number;
  throw std::invalid_argument(
      fmt::format("--{} takes a number of at least {}, not \"{}\"", flag, least, text));
}

Settings quick_settings() {
  Settings settings;
  settings.sections = Selection("load,queries,threads,writes");
  settings.points = 500'000;
  settings.queries = 20'000;
  settings.rounds = 3;
  settings.seconds = 0.05;
  return settings;
}

}  // namespace

Selection::Selection(std::string_view comma_separated) {
  std::istringstream list(lower_case(comma_separated));
  for (std::string name; std::getline(list, name, ',');) names_.insert(name);
  unused_ = names_;
}

bool Selection::has(std::string_view name) {
  const std::string candidate = lower_case(name) + '-';
  bool chosen = names_.empty();
  for (const std::string& start : names_) {
    if (!candidate.starts_with(start + '-')) continue;
    unused_.erase(start);
    chosen = true;
  }
  return chosen;
}

const std::string_view option_help = R"(usage: quadrille-bench [OPTION]...
Measures Quadrille beside its peers, and prints Markdown tables.

  --quick            the main rows on 500,000 points, with fewer queries and rounds
  --sections LIST    of those below
  --workloads LIST   of those below; "box" stands for box-small and box-large
  --datasets LIST    of shoreline, uniform
  --contenders LIST  of quadrille, boost, nanoflann, sqlite, libspatialindex;
                     or one node or leaf size: boost-16, nanoflann-32
  --points N         thin or thicken each dataset to N points
  --queries N        different queries in a workload (100000)
  --rounds N         turns of each contender, of which the median counts (5)
  --seconds S        about the longest turn (0.5)
  --reuse            query the on-disk peers' files of an earlier run
  --avx2             keep Quadrille from using AVX-512
  --directory DIR    for data and indexes (build/bench-data)
  --json FILE        write the results there too
)";

Settings parse_settings(int argc, char** argv) {
  std::vector<option> options;
  for (const char* flag : {"quick", "reuse", "avx2", "help"}) {
    options.push_back({flag, no_argument, nullptr, 0});
  }
  for (const char* flag : {"sections", "workloads", "datasets", "contenders", "points", "queries",
                           "rounds", "seconds", "directory", "json"}) {
    options.push_back({flag, required_argument, nullptr, 0});
  }
  options.push_back({});

  // Other options refine --quick, wherever it stands.
  const bool quick = std::find(argv, argv + argc, std::string_view("--quick")) != argv + argc;
  Settings settings = quick ? quick_settings() : Settings();
  int chosen = 0;
  for (int status = 0; (status = getopt_long(argc, argv, "", options.data(), &chosen)) != -1;) {
    if (status != 0) throw std::invalid_argument("--help lists the options");
    const std::string_view flag = options[chosen].name;
    if (flag == "reuse") settings.reuse = true;
    if (flag == "avx2") settings.avx2 = true;
    if (flag == "help") settings.help = true;
    if (flag == "sections") settings.sections = Selection(optarg);
    if (flag == "workloads") settings.workloads = Selection(optarg);
    if (flag == "datasets") settings.datasets = Selection(optarg);
    if (flag == "contenders") settings.contenders = Selection(optarg);
    if (flag == "points") settings.points = number_from<std::size_t>(10'000, flag, optarg);
    if (flag == "queries") settings.queries = number_from<std::size_t>(100, flag, optarg);
    if (flag == "rounds") settings.rounds = number_from<std::size_t>(1, flag, optarg);
    if (flag == "seconds") settings.seconds = number_from(0.001, flag, optarg);
    if (flag == "directory") settings.directory = optarg;
    if (flag == "json") settings.json = optarg;
  }
  if (optind < argc) throw std::invalid_argument(fmt::format("unexpected \"{}\"", argv[optind]));
  return settings;
}

}  // namespace bench
