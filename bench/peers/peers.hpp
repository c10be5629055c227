// The libraries that Quadrille is measured against. An in-memory index may refer to its dataset;
// one on disk is built in a directory of its own (in the seconds returned), and opened from there.
#pragma once

#include "bench/contender.hpp"

#include <array>

namespace bench {

inline constexpr std::array<std::size_t, 5> boost_node_sizes = {8, 16, 32, 64, 128};
Built build_boost(const Dataset& data, std::size_t node_size);
std::string boost_version();

inline constexpr std::array<std::size_t, 4> nanoflann_leaf_sizes = {8, 16, 32, 64};
Built build_nanoflann(const Dataset& data, std::size_t leaf_size);
std::string nanoflann_version();

double build_sqlite(const Dataset& data, const Path& directory);
std::unique_ptr<Contender> open_sqlite(const Path& directory);
std::string sqlite_version();

double build_spatialindex(const Dataset& data, const Path& directory);
std::unique_ptr<Contender> open_spatialindex(const Path& directory);
std::string spatialindex_version();

}  // namespace bench
