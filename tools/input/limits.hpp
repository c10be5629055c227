// The sizes beyond which input is refused. They bound the memory that reading takes, and
// docs/loading.md states them.
#pragma once

#include <cstddef>

namespace quadrille::tools {

/// A row of delimited text, and so also a line or a field.
inline constexpr std::size_t max_row_bytes = std::size_t{8} << 20;

inline constexpr std::size_t max_feature_bytes = std::size_t{16} << 20;

/// One feature of a query's polygon file, which is held in memory anyway.
inline constexpr std::size_t max_polygon_bytes = std::size_t{1} << 30;

/// Columns in a row, and names of attributes in an index. As many as a spreadsheet has.
inline constexpr std::size_t max_columns = 16384;

/// Arrays and objects within each other in JSON, and brackets in WKT.
inline constexpr std::size_t max_nesting = 128;

/// Not a limit: how much is read, and parsed, at a time. It stays within a core's own cache.
inline constexpr std::size_t chunk_bytes = std::size_t{256} << 10;

}  // namespace quadrille::tools
