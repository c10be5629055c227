#include "bench/datasets.hpp"

#include <fmt/core.h>
#include <netcdf.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <random>

namespace bench {
namespace {

class GshhgFile {
 public:
  GshhgFile() { check(nc_open(path, NC_NOWRITE, &file_)); }
  GshhgFile(const GshhgFile&) = delete;
  GshhgFile& operator=(const GshhgFile&) = delete;
  ~GshhgFile() { nc_close(file_); }

  std::vector<int> column(const char* name) const {
    int variable = 0;
    int dimension = 0;
    std::size_t length = 0;
    check(nc_inq_varid(file_, name, &variable));
    check(nc_inq_vardimid(file_, variable, &dimension));
    check(nc_inq_dimlen(file_, dimension, &length));
    std::vector<int> values(length);
    check(nc_get_var_int(file_, variable, values.data()));
    return values;
  }

 private:
  static constexpr const char* path = "/usr/share/gmt-gshhg/binned_GSHHS_f.nc";

  static void check(int status) {
    if (status == NC_NOERR) return;
    throw std::runtime_error(fmt::format("{}: {} (it comes with the package gmt-gshhg-full)", path,
                                         nc_strerror(status)));
  }

  int file_ = 0;
};

// The file cuts the coasts into segments, each within a one-degree bin. Bins run eastwards from
// Greenwich, in rows from the north. A vertex is two 16-bit fractions of its bin.
std::vector<double> unpack_gshhg() {
  const GshhgFile file;
  const auto east = file.column("Relative_longitude_from_SW_corner_of_bin");
  const auto north = file.column("Relative_latitude_from_SW_corner_of_bin");
  const auto segments_in_bin = file.column("N_segments_in_a_bin");
  auto segment_starts = file.column("Id_of_first_point_in_a_segment");
  segment_starts.push_back(static_cast<int>(east.size()));

  const auto fraction = [](int packed) { return static_cast<std::uint16_t>(packed) / 65535.0; };
  const auto seven_decimals = [](double degrees) { return std::nearbyint(degrees * 1e7) / 1e7; };
  std::vector<double> values;
  int vertex = 0;
  std::size_t segment = 0;
  for (int bin = 0; bin < 360 * 180; ++bin) {
    const int west = bin % 360;
    const int south = 89 - bin / 360;
    segment += segments_in_bin.at(bin);
    for (; vertex < segment_starts.at(segment); ++vertex) {
      const double longitude = west + fraction(east.at(vertex));
      values.push_back(seven_decimals(longitude > 180 ? longitude - 360 : longitude));
      values.push_back(seven_decimals(south + fraction(north.at(vertex))));
    }
  }
  return values;
}

}  // namespace

Dataset shoreline(const Path& cache) {
  const Path file = cache / "shoreline.doubles";
  if (!exists(file)) {
    write_whole(file, [](const Path& path) {
      const std::vector<double> values = unpack_gshhg();
      std::ofstream out(path, std::ios::binary);
      out.write(reinterpret_cast<const char*>(values.data()), std::ssize(values) * 8).flush();
      if (!out) throw std::runtime_error("cannot write " + path.string());
    });
  }
  Dataset data{{2, std::vector<double>(file_size(file) / sizeof(double))}, "shoreline"};
  std::ifstream in(file, std::ios::binary);
  in.read(reinterpret_cast<char*>(data.values.data()), std::ssize(data.values) * 8);
  if (!in) throw std::runtime_error("cannot read " + file.string());
  return data;
}

// The North Pole is at sea, and each shore on the way south changes sea to land or back.
LandMask land_mask(const Path& cache, std::uint32_t width) {
  LandMask mask{width, width / 2, std::vector<std::uint8_t>(std::size_t{width} * (width / 2))};
  const auto centers_before = [&](double degrees) {
    return static_cast<std::size_t>(std::max(0.0, std::ceil(degrees / mask.cell_size() - 0.5)));
  };
  const auto cross = [&](const double* west, const double* east) {
    if (west[0] > east[0]) std::swap(west, east);
    const bool wraps = east[0] - west[0] > 180;  // Then `east` is at 180, which stands for -180.
    if (wraps) std::swap(west, east);
    const double start = wraps ? 0 : west[0] + 180;
    const double end = east[0] + 180;
    for (std::size_t column = centers_before(start); column < centers_before(end); ++column) {
      const double x = (static_cast<double>(column) + 0.5) * mask.cell_size();
      const double latitude = std::lerp(west[1], east[1], (x - start) / (end - start));
      const std::size_t row = centers_before(90 - latitude);
      if (row < mask.height) mask.cells[row * width + column] ^= 1;
    }
  };

  const Dataset vertices = shoreline(cache);
  const GshhgFile file;
  const auto starts = file.column("Id_of_first_point_in_a_segment");
  const auto traits = file.column("Embedded_npts_levels_exit_entry_for_a_segment");
  constexpr int grounding_line = 6;  // Antarctica's second shore, behind the front of its ice.
  for (std::size_t segment = 0; segment < starts.size(); ++segment) {
    if ((traits[segment] >> 6 & 7) == grounding_line) continue;
    const std::size_t end = segment + 1 < starts.size() ? starts[segment + 1] : vertices.size();
    for (std::size_t i = starts[segment] + 1; i < end; ++i) cross(vertices[i - 1], vertices[i]);
  }
  for (std::size_t i = width; i < mask.cells.size(); ++i) mask.cells[i] ^= mask.cells[i - width];
  return mask;
}

Dataset uniform(std::size_t count, std::size_t dimensions) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> coordinate(-90, 90);
  Dataset data{{dimensions, std::vector<double>(count * dimensions)}, "uniform"};
  for (double& value : data.values) value = coordinate(random);
  for (std::size_t row = 0; dimensions == 2 && row < count; ++row) data[row][0] *= 2;
  return data;
}

Dataset resized(const Dataset& data, std::size_t count) {
  if (data.name == "uniform") return uniform(count);
  std::mt19937_64 random(2);
  std::uniform_real_distribution<double> shift(-1e-3, 1e-3);
  Dataset result{{2, std::vector<double>(count * 2)}, data.name};
  for (std::size_t row = 0; row < count; ++row) {
    const std::size_t source = count < data.size() ? row * data.size() / count : row % data.size();
    std::copy_n(data[source], 2, result[row]);
    if (row < data.size()) continue;
    result[row][0] += shift(random);
    result[row][1] += shift(random);
    clamp_to_globe(result[row]);
  }
  return result;
}

Dataset boxes_of_runs(const Dataset& data) {
  constexpr std::size_t longest_run = 4;
  constexpr std::size_t huge_boxes = 10;
  Dataset boxes{{4}, data.name + "-boxes", Geometry::boxes};
  for (std::size_t row = 0; row < data.size();) {
    const double* first = data[row];
    double west = first[0], south = first[1], east = west, north = south;
    for (const std::size_t end = std::min(row + longest_run, data.size()); row < end; ++row) {
      const double x = data[row][0], y = data[row][1];
      if (std::hypot(x - first[0], y - first[1]) > 0.1) break;  // Another stretch of coast.
      west = std::min(west, x);
      east = std::max(east, x);
      south = std::min(south, y);
      north = std::max(north, y);
    }
    boxes.values.insert(boxes.values.end(), {west, south, east, north});
  }
  for (std::size_t huge = 0; huge < huge_boxes; ++huge) {
    double* box = boxes[huge * boxes.size() / huge_boxes];
    box[1] -= 40;
    box[2] += 80;
  }
  return boxes;
}

void clamp_to_globe(double* point) {
  point[0] = std::clamp(point[0], -180.0, 180.0);
  point[1] = std::clamp(point[1], -90.0, 90.0);
}

void write_whole(const Path& target, const std::function<void(const Path&)>& write) {
  const Path partial = std::filesystem::temp_directory_path() / target.filename();
  remove_all(target);
  remove_all(partial);
  write(partial);
  rename(partial, target);
}

}  // namespace bench
