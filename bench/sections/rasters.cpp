// "Land or sea?" from a raster's file, beside the same mask as an array in memory.
#include "bench/datasets.hpp"
#include "bench/sections/sections.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

namespace bench {
namespace {

void store_mask(const LandMask& mask, const Path& file) {
  auto database = quadrille::Database::open(file, {.mode = quadrille::Mode::create});
  auto transaction = database.write();
  const double size = mask.cell_size();
  auto raster =
      transaction.create_raster(index_name, {mask.width, mask.height, {-180, -90}, {size, size}});
  std::vector<std::uint32_t> band;
  for (std::uint32_t y = 0; y < mask.height; y += 256) {
    const std::uint32_t rows = std::min(256U, mask.height - y);
    const quadrille::Window window{0, mask.height - y - rows, mask.width, rows};
    const std::uint8_t* first = &mask.cells[std::size_t{window.row} * mask.width];
    band.assign(first, first + window.cells());
    raster.write(window, band);
  }
  transaction.commit();
}

/// The time of one look-up, against the array's, once the two have given the same answers.
Cell time_look_ups(const Settings& settings, const LandMask& mask, const quadrille::Raster& raster,
                   const Rows& points) {
  std::vector<std::uint32_t> from_array(points.size());
  std::vector<std::uint32_t> from_raster(points.size());
  const auto turn = [&](std::vector<std::uint32_t>& answers, auto look_up) {
    return [&points, &answers, look_up] {
      const auto run = [&] {
        for (std::size_t i = 0; i < answers.size(); ++i) answers[i] = look_up(points[i]);
      };
      return seconds_of(run) / static_cast<double>(answers.size());
    };
  };
  const std::vector<Player> players = {
      {{"array"}, turn(from_array, [&](const double* point) { return mask.at(point); })},
      {{"raster"}, turn(from_raster, [&](const double* point) {
         return raster.value_at({point[0], point[1]}).value();
       })}};
  for (const Player& player : players) player.turn();
  if (from_array != from_raster) throw std::runtime_error("the raster and the array differ");
  const Outcome outcome = interleave(players, settings.rounds);
  return Cell::list(
      {Cell::time(outcome.seconds("raster")), Cell::time(outcome.seconds("array"), "array")});
}

}  // namespace

void measure_rasters(Field& field) {
  const Settings& settings = field.settings;
  const LandMask mask = land_mask(settings.directory, settings.points == 0 ? 21'600 : 3'600);
  Rows anywhere = uniform(settings.queries);
  Rows coast = field.workloads().points_near_data(settings.queries, 17);
  for (std::size_t row = 0; row < coast.size(); ++row) clamp_to_globe(coast[row]);

  const TemporaryDirectory scratch;
  const Path writable = scratch.path() / "writable";
  const double load_seconds = seconds_of([&] { store_mask(mask, writable); });
  quadrille::Database::open(writable).seal(scratch.path() / "sealed");
  quadrille::Database::open(writable).seal(scratch.path() / "sealed-zstd", {.zstd = true});

  field.report.begin_table(
      fmt::format("A land-or-sea mask of {} by {} cells", mask.width, mask.height));
  for (const char* name : {"writable", "sealed", "sealed-zstd"}) {
    const Path file = scratch.path() / name;
    const quadrille::Snapshot snapshot = quadrille::Database::open(file).read();
    const quadrille::Raster raster = snapshot.raster(index_name);
    field.report.add(
        {{"file", Cell::words(name)},
         {"bytes", Cell::number(static_cast<double>(file_size(file)))},
         {"the array is", Cell::at_least(ratio_of(mask.cells.size(), file_size(file)), "× larger")},
         {"value anywhere", time_look_ups(settings, mask, raster, anywhere)},
         {"value near a coast", time_look_ups(settings, mask, raster, coast)}});
  }
  field.report.note(
      fmt::format("The array has a byte a cell, {:.1f}% of them land. Storing it took {}.",
                  100 * ratio_of(std::ranges::count(mask.cells, 1), mask.cells.size()),
                  Cell::time(load_seconds).text));
}

}  // namespace bench
