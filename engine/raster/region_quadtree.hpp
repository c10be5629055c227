// The region quadtree (Klinger; Samet): a square splits until it is uniform. Its upper levels are
// the nodes of a PR quadtree over the cells, level hash and all, and its lower ones are runs.
#pragma once

#include "engine/raster/square.hpp"
#include "engine/writer/index_writer.hpp"

#include <cstdint>
#include <span>

namespace quadrille::detail {

/// These take a range within the raster. A new raster has no tree until it is filled whole.
void fill_cells(IndexWriter& writer, const Descriptor& index, const CellRange& range,
                std::uint32_t value);
void write_cells(IndexWriter& writer, const Descriptor& index, const CellRange& range,
                 std::span<const std::uint32_t> values);

/// `source` is a raster of the same size.
void copy_cells(IndexWriter& writer, const Descriptor& index, const StoredIndex& source);

}  // namespace quadrille::detail
