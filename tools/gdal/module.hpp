// What the GDAL module offers the command. GDAL brings over a hundred shared libraries with it,
// so it is loaded only for a file that needs it. Both sides always come from the same build.
#pragma once

#include "tools/input/feature.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace quadrille::tools {

struct GdalLayer {
  std::string name;
  bool may_have_points = true;
  std::optional<bool> geographic;  ///< Nothing if it has no coordinate system.
  std::string system;              ///< The name of that.
  std::uint64_t features = 0;      ///< 0 if counting them would take long.
};

/// An open file. Its calls throw `std::runtime_error` with GDAL's own words.
class GdalFile {
 public:
  GdalFile() = default;
  GdalFile(const GdalFile&) = delete;
  GdalFile& operator=(const GdalFile&) = delete;
  virtual ~GdalFile() = default;

  [[nodiscard]] virtual std::string format() const = 0;

  /// Those that have geometries.
  [[nodiscard]] virtual const std::vector<GdalLayer>& layers() const = 0;

  /// The next feature of one of `layers`, or nothing after its last.
  virtual std::optional<Feature> next(std::size_t layer) = 0;
};

/// The module's one symbol. The caller owns the result.
using OpenGdalFile = GdalFile*(const char* path);
inline constexpr const char* open_gdal_file_symbol = "quadrille_open_gdal_file";

}  // namespace quadrille::tools
