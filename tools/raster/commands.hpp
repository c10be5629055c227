// What `load`, `query` and `dump` do with rasters.
#pragma once

#include "tools/output/report.hpp"
#include "tools/subcommand.hpp"

#include <quadrille/raster.hpp>

#include <optional>
#include <vector>

namespace quadrille::tools {

std::vector<Parameter> raster_load_parameters();

/// By --raster, or by the name or the first bytes of an input. If not, refuses the rasters' flags.
bool loads_raster(const Arguments& arguments);
void load_raster(const Arguments& arguments);

void query_raster(const Raster& raster, const Arguments& arguments);

Fields raster_fields(const RasterInfo& raster);

/// These show the part within `box`, or all.
void dump_png(const Raster& raster, const std::optional<Box>& box);
void dump_svg(const Raster& raster, const std::optional<Box>& box);

}  // namespace quadrille::tools
