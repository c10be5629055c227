#include "bench/datasets.hpp"
#include "bench/peers/peers.hpp"
#include "bench/process.hpp"
#include "bench/sections/sections.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <thread>

namespace bench {
namespace {

struct Section {
  std::string_view name;
  void (*measure)(Field&);
  std::string_view only_dataset;  ///< Empty if it runs on both.
  std::string_view workloads;
};

const std::vector<Section> sections = {
    {"load", measure_load, "", "build"},
    {"queries", measure_queries, "",
     "box-small box-large count radius nearest-1 nearest-10 anywhere batch-shuffled batch-sorted "
     "get"},
    {"threads", measure_threads, "", "box-small nearest-10"},
    {"writes", measure_writes, "", "puts-ascending puts-shuffled puts-full moves-1000 moves-1"},
    {"access", measure_access, "", "snapshot-idle snapshot-busy copy"},
    {"polygons", measure_polygons, "shoreline", "polygon-32 polygon-1000 polygon-100000"},
    {"geographic", measure_geographic, "shoreline", "radius nearest-1 nearest-10"},
    {"boxes", measure_boxes, "shoreline", "build box-small box-large count radius nearest-10"},
    {"rasters", measure_rasters, "shoreline", "mask"},
    {"dimensions", measure_dimensions, "uniform", "nearest-3d nearest-8d"},
    {"kinds", measure_kinds, "", "box-small nearest-10 locate updates"},
    {"locate", measure_locate, "shoreline", "locate"},
    {"balance", measure_balance, "shoreline", "locate box-small nearest-10"},
    {"stores", measure_stores, "shoreline", "box-small nearest-10"},
    {"aging", measure_aging, "shoreline", "box-small nearest-10"},
    {"scale", measure_scale, "shoreline", "size-small size-full size-tenfold"},
    {"csv", measure_csv, "shoreline", "csv-default csv-256M csv-tenfold new-process"},
};

const std::vector<std::string> dataset_names = {"shoreline", "uniform"};

bool has_chosen_workload(const Section& section, Selection& workloads) {
  bool any = false;
  std::istringstream names{std::string(section.workloads)};
  for (std::string name; names >> name;) any |= workloads.has(name);
  return any;
}

/// A misspelt name must not pass for a finished run.
void refuse_unknown_names(Settings& settings) {
  for (const Section& section : sections) {
    settings.sections.has(section.name);
    has_chosen_workload(section, settings.workloads);
  }
  for (const std::string& name : dataset_names) settings.datasets.has(name);
  for (const std::string& name : family::all) settings.contenders.has(name);
  for (const auto size : boost_node_sizes)
    settings.contenders.has(fmt::format("{}-{}", family::boost, size));
  for (const auto size : nanoflann_leaf_sizes)
    settings.contenders.has(fmt::format("{}-{}", family::nanoflann, size));
  for (const Selection* names :
       {&settings.sections, &settings.workloads, &settings.datasets, &settings.contenders}) {
    if (names->unused().empty()) continue;
    throw std::invalid_argument(fmt::format("nothing is called {}; --help lists the names",
                                            fmt::join(names->unused(), " or ")));
  }
}

/// Everything temporary, the peers' sort files too, goes on the disk under test. What an
/// interrupted run has left there is removed.
void use_scratch_directory(const Path& directory) {
  const Path scratch = absolute(directory / "quadrille-bench-scratch");
  remove_all(scratch);
  create_directories(scratch);
  setenv("TMPDIR", scratch.c_str(), 1);
}

void report_setting(Report& report, const Settings& settings, std::span<char*> arguments) {
  report.begin_table("Setting");
  const auto add = [&](std::string_view what, const std::string& value) {
    report.add({{"what", Cell::words(what)}, {"value", Cell::words(value)}});
  };
  const auto first_line = [](std::vector<std::string> command) {
    const std::string output = execute(std::move(command)).output;
    return output.substr(0, output.find('\n'));
  };
  add("command", fmt::format("`tools/dev bench{}{}`", arguments.empty() ? "" : " ",
                             fmt::join(arguments, " ")));
  add("hardware", fmt::format("{}, {} cores, {:.0f} GiB", proc_field("/proc/cpuinfo", "model name"),
                              std::thread::hardware_concurrency(),
                              proc_mib("/proc/meminfo", "MemTotal") / 1024));
  add("system", fmt::format("{}, {}, {}", first_line({"uname", "-sr"}),
                            first_line({"findmnt", "-no", "FSTYPE", "-T", settings.directory}),
                            BENCH_COMPILER));
  add("Quadrille", fmt::format("{}, {}", quadrille::version(), quadrille::instruction_set()));
  add("peers", fmt::format("Boost {}, nanoflann {}, SQLite {}, libspatialindex {}", boost_version(),
                           nanoflann_version(), sqlite_version(), spatialindex_version()));
  add("method",
      fmt::format("up to {} different queries, median of up to {} turns; [n] is a peer's best node "
                  "or leaf size",
                  Cell::number(static_cast<double>(settings.queries)).text, settings.rounds));
  if (settings.points != 0)
    report.note("The targets are set for the full datasets, not for this size.");
  report.end_table();
}

Dataset dataset_called(const std::string& name, const Settings& settings) {
  if (name == "uniform") return uniform(settings.points == 0 ? 10'000'000 : settings.points);
  if (settings.points == 0) return shoreline(settings.directory);
  return resized(shoreline(settings.directory), settings.points);
}

/// Goes on after a section that fails, and returns whether none did.
bool run_sections(Settings& settings, Report& report) {
  bool sound = true;
  for (const std::string& dataset : dataset_names) {
    if (!settings.datasets.has(dataset)) continue;
    std::optional<Field> field;
    for (const Section& section : sections) {
      if (!settings.sections.has(section.name) || !has_chosen_workload(section, settings.workloads))
        continue;
      if (!section.only_dataset.empty() && section.only_dataset != dataset) continue;
      if (!field) field.emplace(settings, report, dataset_called(dataset, settings));
      try {
        section.measure(*field);
      } catch (const std::exception& error) {
        report.note(fmt::format("**{} failed** on {}: {}", section.name, dataset, error.what()));
        sound = false;
      }
      report.end_table();
    }
  }
  return sound;
}

int run(int argc, char** argv) {
  Settings settings = parse_settings(argc, argv);
  if (settings.help) {
    fmt::print("{}\nSections, and their workloads:\n", option_help);
    for (const Section& section : sections)
      fmt::print("  {:<11} {}\n", section.name, section.workloads);
    return 0;
  }
  refuse_unknown_names(settings);
  if (settings.avx2) hwy::DisableTargets(HWY_AVX2 - 1);  // Better targets have lower bits.
  use_scratch_directory(settings.directory);
  Report report(settings.json);
  report_setting(report, settings, {argv + 1, argv + argc});
  return run_sections(settings, report) ? 0 : 1;
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  try {
    return bench::run(argc, argv);
  } catch (const std::exception& error) {
    fmt::print(stderr, "quadrille-bench: {}\n", error.what());
    return dynamic_cast<const std::invalid_argument*>(&error) != nullptr ? 2 : 1;
  }
}
