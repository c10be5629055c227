// The settings of a database, an index and a bulk load. Name the fields that you set, as in
// `{.kind = Kind::kd}`: later versions add fields at the end.
#pragma once

#include <quadrille/export.hpp>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace quadrille {

enum class Mode {
  read_only,   ///< The file must exist. Other processes may write to it meanwhile.
  read_write,  ///< The file must exist.
  create,      ///< As `read_write`, but a missing file is created.
};

struct OpenOptions {
  Mode mode = Mode::read_only;

  /// The budget for changed pages, inflated pages and inflated record blocks. Pages that are only
  /// read stay in the operating system's cache and do not count.
  std::size_t buffer_bytes = std::size_t{256} << 20;

  /// Your promise that no process changes the file while it is open. It is then read without a
  /// lock file, as a read-only directory requires. Sealed files need no such promise.
  bool immutable = false;
};

/// How a tree splits. Every kind gives the same answers; docs/trees.md helps to choose.
enum class Kind : std::uint8_t {
  pr,          ///< At cell centres, with a level hash. 2 or 3 dimensions.
  compressed,  ///< As `pr` without chains of only children, with a finger tree. 2 or 3.
  dynamic,     ///< The skip quadtree: `compressed` in sampled layers. 2 or 3.
  bintree,     ///< At cell centres, one axis at a time. 2 to 8.
  point,       ///< At stored points. 2 or 3.
  kd,          ///< At stored points, one axis at a time. 2 to 8.
};

/// How `point` and `kd` trees choose their pivots.
enum class Balance : std::uint8_t {
  automatic,  ///< `median` for the kinds that have pivots. The only choice for the others.
  none,       ///< Insertion order, never rebalanced: the textbook tree.
  median,     ///< The median, with lopsided subtrees rebuilt under updates.
  vtmr,       ///< As `median`, but by the evenness of the quadrant counts. 2-D `point` only.
};

enum class Space : std::uint8_t {
  planar,      ///< Euclidean distances, in the unit of the coordinates.
  geographic,  ///< Longitude and latitude in degrees; great-circle distances in metres. 2-D.
};

/// What an index's records are.
enum class Shape : std::uint8_t {
  point,
  box,     ///< Rectangles in 2 or 3 dimensions, in a tree of kind `pr`.
  raster,  ///< Cells with values. `WriteTransaction::create_raster` makes one.
};

/// All of these are stored in the file, and fixed for the life of the index.
struct IndexOptions {
  Kind kind = Kind::pr;
  Space space = Space::planar;
  std::size_t dimensions = 2;

  /// The most records in a leaf. 1 gives the textbook tree, 0 the default for the record's width.
  std::size_t leaf_capacity = 0;
  Balance balance = Balance::automatic;
  Shape shape = Shape::point;

  friend bool operator==(const IndexOptions&, const IndexOptions&) = default;
};

enum class LocateMethod : std::uint8_t {
  automatic,  ///< The fastest that the index has.
  descent,    ///< From the root. Every kind.
  hash,       ///< A binary search over levels. `pr`.
  finger,     ///< Through the finger tree, or by descent while that is stale. `compressed`.
  skip,       ///< Down through the layers. `dynamic`.
};

/// Named notes that an index keeps for its users.
using Metadata = std::map<std::string, std::string, std::less<>>;

inline constexpr std::size_t max_name_bytes = 255;
inline constexpr std::size_t max_payload_bytes = std::size_t{16} << 20;
inline constexpr std::size_t max_metadata_bytes = std::size_t{1} << 20;  ///< For each index.

/// What a bulk load does when its index exists.
enum class IfExists {
  fail,
  append,   ///< The options must be the index's own (see `Index::info`), and the ids new to it.
  replace,  ///< Readers see the old index until the new one is whole.
};

struct LoadOptions {
  IfExists if_exists = IfExists::fail;

  /// The working memory, at least 1 MiB. A larger input goes through scratch files.
  std::size_t memory_bytes = std::size_t{1} << 30;

  /// 0 uses every core.
  unsigned threads = 0;

  /// Where scratch files go; by default, beside the database. They never have a lasting name.
  std::filesystem::path scratch_directory = {};

  /// Called now and then by `finish`, on its thread, with the share done from 0 to 1. Returning
  /// false abandons the load with `ErrorCode::cancelled`.
  std::function<bool(double)> progress = {};
};

struct SealOptions {
  /// Compress the tree pages too: a smaller file, read through the buffer budget.
  bool zstd = false;
};

/// Each enumerator's own name.
QUADRILLE_API std::string_view to_string(Kind kind) noexcept;
QUADRILLE_API std::string_view to_string(Balance balance) noexcept;
QUADRILLE_API std::string_view to_string(Space space) noexcept;
QUADRILLE_API std::string_view to_string(Shape shape) noexcept;
QUADRILLE_API std::string_view to_string(LocateMethod method) noexcept;

}  // namespace quadrille
