// Descriptors from what users ask for.
#pragma once

#include "engine/index/descriptor.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace quadrille::detail {

/// An empty index, still without a number. Refuses a bad name or bad options.
Descriptor describe(const std::string& path, std::string_view name, const IndexOptions& options);
Descriptor describe(const std::string& path, std::string_view name, const RasterOptions& options);

/// A raster's nodes are those of a planar PR quadtree.
inline IndexOptions index_options_of(const RasterOptions& raster) {
  return {.leaf_capacity = raster.leaf_capacity, .shape = Shape::raster};
}

[[noreturn]] void refuse_taken_name(const std::string& path, std::string_view name);

/// Sets or removes a note, within `max_metadata_bytes`.
void set_note(const std::string& path, Metadata& metadata, std::string_view key,
              std::optional<std::string_view> value);

}  // namespace quadrille::detail
