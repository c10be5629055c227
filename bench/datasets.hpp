// The records to index. Every dataset is the same in every run.
#pragma once

#include "bench/contender.hpp"

#include <algorithm>

namespace bench {

/// The 10,995,687 shoreline vertices of GSHHG (Wessel and Smith, LGPL), in degrees, from Debian's
/// gmt-gshhg-full or from a copy kept in `cache`. Real and heavily skewed: they lie along curves,
/// repeat where segments meet, and touch the antimeridian.
Dataset shoreline(const Path& cache);

/// Evenly spread: over the range of longitudes and latitudes in 2-D, else over a cube.
Dataset uniform(std::size_t count, std::size_t dimensions = 2);

/// Every so many of the 2-D points, or all of them and then slightly shifted copies.
Dataset resized(const Dataset& data, std::size_t count);

/// The bounds of short runs of neighbouring points, with a few boxes the size of continents.
Dataset boxes_of_runs(const Dataset& data);

/// The world in square cells, in rows from the north-west: 1 for land, 0 for sea or lake.
struct LandMask {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::vector<std::uint8_t> cells;

  [[nodiscard]] double cell_size() const { return 360.0 / width; }
  [[nodiscard]] std::uint8_t at(const double* point) const {
    const auto x = std::min(static_cast<std::uint32_t>((point[0] + 180) / cell_size()), width - 1);
    const auto y = std::min(static_cast<std::uint32_t>((point[1] + 90) / cell_size()), height - 1);
    return cells[std::size_t{height - 1 - y} * width + x];
  }
};

/// What the `shoreline` has at the centre of each cell.
LandMask land_mask(const Path& cache, std::uint32_t width);

/// Moves a longitude and latitude into their ranges.
void clamp_to_globe(double* point);

/// Has `write` fill a temporary file or directory, so that `target` is whole if it exists.
void write_whole(const Path& target, const std::function<void(const Path&)>& write);

}  // namespace bench
