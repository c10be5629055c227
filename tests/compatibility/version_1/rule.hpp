// What the files in this folder hold. Like them, it is never edited: see docs/compatibility.md.
#pragma once

#include <quadrille/quadrille.hpp>

#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace quadrille::test::version_1 {

/// The finaliser of SplitMix64, which is the same on every machine.
inline std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

inline std::string noise(std::size_t size) {
  std::string bytes;
  while (bytes.size() < size) bytes += static_cast<char>(scrambled(bytes.size()));
  return bytes;
}

/// One index of points or boxes.
struct Specimen {
  enum class Making {
    load,
    puts,
    updates,  ///< Puts; then, in a later commit, erasures and moves.
  };
  enum class Data {
    scattered,
    piled,   ///< Half in one spot, with ids of all 64 bits and payloads of up to a page and more.
    nested,  ///< Two points so close that the level hash needs a directory.
  };

  std::string name;
  IndexOptions options;
  Making making;
  std::size_t count = 30;
  Data data = Data::scattered;

  /// Coordinates are eighths from -80 to 80, so that squared distances are exact.
  [[nodiscard]] Record record(std::size_t number, bool moved = false) const {
    const bool piled = data == Data::piled;
    const std::size_t spot = piled && number % 2 == 0 ? 0 : number + (moved ? 1000 : 0);
    std::vector<double> least;
    std::vector<double> greatest;
    for (std::size_t axis = 0; axis < options.dimensions; ++axis) {
      least.push_back(static_cast<double>(scrambled(8 * spot + axis + 1) % 1281) / 8 - 80);
      greatest.push_back(least.back() + static_cast<double>((number + axis) % 9));
    }
    if (data == Data::nested && number < 2) least = {number == 0 ? 0 : std::ldexp(1, -215), 0};
    const bool boxes = options.shape == Shape::box;
    if (boxes && options.space == Space::geographic && number == 0) {
      least[0] = 170;
      greatest[0] = -170;
    }
    Record result;
    result.id = piled ? ~scrambled(number) : 3 * number;
    result.point = Point(least);
    if (boxes) result.upper = Point(greatest);
    if (number % 3 != 0) result.payload = (moved ? "moved " : "record ") + std::to_string(number);
    if (piled && number == 5) result.payload = noise(4500);
    return result;
  }

  [[nodiscard]] bool is_erased(std::size_t number) const {
    return making == Making::updates && number % 7 == 3;
  }
  [[nodiscard]] bool is_moved(std::size_t number) const {
    return making == Making::updates && number % 5 == 1 && !is_erased(number);
  }

  [[nodiscard]] std::map<Id, Record> records() const {
    std::map<Id, Record> all;
    for (std::size_t number = 0; number < count; ++number) {
      if (!is_erased(number)) all[record(number).id] = record(number, is_moved(number));
    }
    return all;
  }

  /// The long note takes the catalog beyond one page.
  [[nodiscard]] Metadata metadata() const {
    if (data == Data::piled) return {{"long", std::string(4000, 'n')}, {"bytes", noise(40)}};
    return count == 0 ? Metadata{} : Metadata{{"name", name}};
  }
};

/// The last record of this one is put by a commit of its own, which leaves its finger tree stale.
inline const std::string with_stale_fingers = "compressed, stale";

inline std::vector<Specimen> specimens() {
  using enum Specimen::Making;
  using enum Specimen::Data;
  constexpr Space planar = Space::planar;
  constexpr Space geographic = Space::geographic;
  constexpr Balance automatic = Balance::automatic;
  return {
      {"bintree 8-D", {Kind::bintree, planar, 8, 6}, load, 16},
      {"boxes 3-D", {Kind::pr, planar, 3, 6, automatic, Shape::box}, puts},
      {"boxes, geographic", {Kind::pr, geographic, 2, 4, automatic, Shape::box}, load},
      {"compressed 3-D", {Kind::compressed, planar, 3, 3}, load},
      {with_stale_fingers, {Kind::compressed, geographic, 2, 4}, load},
      {"dynamic", {Kind::dynamic, planar, 2, 4}, updates},
      {"empty", {Kind::pr, planar, 2, 128}, puts, 0},
      {"kd 8-D, median", {Kind::kd, planar, 8, 6, Balance::median}, load, 20},
      {"kd, unbalanced", {Kind::kd, planar, 2, 4, Balance::none}, updates},
      {"point 3-D, unbalanced", {Kind::point, planar, 3, 6, Balance::none}, puts},
      {"point, median", {Kind::point, planar, 2, 4, Balance::median}, updates},
      {"point, vtmr", {Kind::point, planar, 2, 4, Balance::vtmr}, load},
      {"pr, nested", {Kind::pr, planar, 2, 1}, puts, 6, nested},
      {"pr, piled", {Kind::pr, planar, 2, 4}, puts, 30, piled},
  };
}

struct RasterSpecimen {
  std::string name;
  RasterOptions options;
  std::uint32_t step;  ///< Between values. A large one needs runs of 64 bits.

  [[nodiscard]] Window whole() const { return {0, 0, options.width, options.height}; }

  [[nodiscard]] std::vector<std::uint32_t> values() const {
    std::vector<std::uint32_t> all;
    for (std::uint32_t row = 0; row < options.height; ++row) {
      for (std::uint32_t column = 0; column < options.width; ++column) {
        all.push_back((column * column + 3 * row * row) / 150 % 4 * step);
      }
    }
    return all;
  }
};

inline std::vector<RasterSpecimen> raster_specimens() {
  return {{"raster, one leaf", {21, 13, {0, 0}, {1, 1}, 255}, 1},
          {"raster, wide values", {21, 13, {-10, 40}, {0.5, 2}, 12}, 0x5555'5555}};
}

}  // namespace quadrille::test::version_1
