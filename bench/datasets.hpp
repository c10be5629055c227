// The records to index. Every dataset is the same in every run.
#pragma once

#include "bench/contender.hpp"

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

/// Moves a longitude and latitude into their ranges.
void clamp_to_globe(double* point);

/// Has `write` fill a temporary file or directory, so that `target` is whole if it exists.
void write_whole(const Path& target, const std::function<void(const Path&)>& write);

}  // namespace bench
