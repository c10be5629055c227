#pragma once

#include "storage/view.hpp"

#include <filesystem>

namespace quadrille::storage {

/// Creates `path` as a sealed file with the pages and blocks of `view`. Nobody else may read it who
/// may not read the view's file.
void write_sealed(View& view, const std::filesystem::path& path, bool compress);

}  // namespace quadrille::storage
