// The parts of the benchmark. Each reports its tables for one dataset; main.cpp says what they are.
#pragma once

#include "bench/field.hpp"

namespace bench {

/// The mean hits of the small regions, the large boxes, and the counted ones.
inline constexpr double few_hits = 100;
inline constexpr double many_hits = 8000;
inline constexpr double counted_hits = 160'000;

void measure_load(Field& field);
void measure_queries(Field& field);
void measure_polygons(Field& field);
void measure_geographic(Field& field);
void measure_boxes(Field& field);
void measure_dimensions(Field& field);

void measure_threads(Field& field);
void measure_access(Field& field);

void measure_writes(Field& field);

void measure_kinds(Field& field);
void measure_locate(Field& field);
void measure_balance(Field& field);

void measure_stores(Field& field);
void measure_aging(Field& field);
void measure_scale(Field& field);

void measure_rasters(Field& field);

void measure_csv(Field& field);

/// The two queries by which Quadrille's trees and files are compared with one another.
inline std::vector<std::pair<std::string, Workload>> staple_workloads(const Workloads& workloads) {
  return {{"box-small", workloads.boxes(few_hits)}, {"nearest-10", workloads.nearest(10)}};
}

inline double ratio_of(std::size_t dividend, std::size_t divisor) {
  return static_cast<double>(dividend) / static_cast<double>(divisor);
}

}  // namespace bench
