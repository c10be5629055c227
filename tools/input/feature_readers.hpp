// The readers of formats that consist of features.
#pragma once

#include "tools/input/file_stream.hpp"
#include "tools/input/reader.hpp"
#include "tools/input/text_input.hpp"

#include <memory>
#include <string>
#include <string_view>

namespace quadrille::tools {

std::unique_ptr<Reader> open_geojson(TextInput input, const ReadOptions& options);

/// Loads the GDAL module, or says what to install. `packing` is "zip", "gzip" or empty.
std::unique_ptr<Reader> open_with_gdal(const std::string& path, std::string_view packing,
                                       const ReadOptions& options, const ReadObserver& observer);

}  // namespace quadrille::tools
