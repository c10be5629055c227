// Keeps an island in a raster, tries out a flood, and rolls it back.
#include <quadrille/quadrille.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <string_view>
#include <vector>

using namespace quadrille;

constexpr Window whole = {.width = 40, .height = 9};
constexpr std::uint32_t sea = 0;

/// The heights of two hills, from 0 to 4, row by row.
std::vector<std::uint32_t> two_hills() {
  std::vector<std::uint32_t> heights;
  for (double y = 0; y < whole.height; ++y) {
    for (double x = 0; x < whole.width; ++x) {
      const double west = 4.9 - std::hypot((x - 12) / 2.5, y - 4) * 1.1;
      const double east = 3.9 - std::hypot((x - 28) / 2.5, y - 5);
      heights.push_back(static_cast<std::uint32_t>(std::max({0.0, west, east})));
    }
  }
  return heights;
}

void draw(const Raster& island) {
  for (std::uint32_t row = 0; row < whole.height; ++row) {
    for (const auto height : island.read({.row = row, .width = whole.width, .height = 1})) {
      std::cout << std::string_view("~.:oA")[height];
    }
    std::cout << '\n';
  }
}

void report_land(std::string_view when, const Raster& island) {
  double land = 0;
  for (const ValueArea& part : island.areas(island.info().bounds)) {
    if (part.value != sea) land += part.area;
  }
  std::cout << "Land " << when << ": " << land << '\n';
}

int main() try {
  auto database = Database::open("flood.qdb", {.mode = Mode::create});
  WriteTransaction survey = database.write();
  if (survey.has_index("island")) survey.drop_index("island");
  survey.create_raster("island", {.width = whole.width, .height = whole.height})
      .write(whole, two_hills());
  survey.commit();

  WriteTransaction what_if = database.write();
  WritableRaster island = what_if.raster("island");
  draw(island);
  std::vector<std::uint32_t> heights = island.read(whole);
  for (auto& height : heights) height = height > 2 ? height - 2 : sea;
  island.write(whole, heights);
  report_land("if the sea rose by 2", island);
  what_if.rollback();

  const Snapshot today = database.read();
  report_land("today", today.raster("island"));
} catch (const Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
