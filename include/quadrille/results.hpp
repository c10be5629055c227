// What queries return.
#pragma once

#include <quadrille/export.hpp>
#include <quadrille/geometry.hpp>
#include <quadrille/options.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace quadrille {

namespace detail {
class OpenIndex;
}

/// Any 64-bit value, unique within its index.
using Id = std::uint64_t;

/// A record's id and place, bit for bit as they were put (but longitudes over 180 are wrapped).
struct Entry {
  Id id = 0;
  Point point;  ///< In an index of boxes, the least corner.
  Point upper;  ///< In an index of boxes, the greatest corner. Otherwise empty.

  [[nodiscard]] Box box() const { return {point, upper.empty() ? point : upper}; }

  friend bool operator==(const Entry&, const Entry&) = default;
};

struct Record : Entry {
  std::string payload;

  friend bool operator==(const Record&, const Record&) = default;
};

/// A record as a callback sees it. Valid only during that call.
class QUADRILLE_API Hit : public Entry {
 public:
  /// Looks the payload up by id. For many payloads, `Index::for_each_record` is much faster.
  [[nodiscard]] std::string payload() const;

 private:
  friend struct detail::Access;

  detail::OpenIndex* index_ = nullptr;
};

struct Neighbor {
  Id id = 0;
  double distance = 0;

  friend bool operator==(const Neighbor&, const Neighbor&) = default;
};

/// The answers to a batch of queries, end to end in the caller's order.
template <class T>
struct Batch {
  std::vector<T> values;
  std::vector<std::size_t> offsets;  ///< Query i owns `values[offsets[i], offsets[i + 1])`.

  [[nodiscard]] std::size_t size() const { return offsets.empty() ? 0 : offsets.size() - 1; }
  std::span<const T> operator[](std::size_t query) const {
    return std::span(values).subspan(offsets[query], offsets[query + 1] - offsets[query]);
  }
};

/// A piece of space. Its lower edges are closed, its upper edges open; missing ones are infinite.
struct Cell {
  Point min;
  Point max;
  std::optional<int> exponent = {};  ///< Set for a square of the grid, whose side is 2^exponent.

  friend bool operator==(const Cell&, const Cell&) = default;
};

/// Where a point falls in a tree.
struct Location {
  Cell cell;

  /// Set when the point lies in `cell` but outside the smaller cell that holds all of its records.
  std::optional<Cell> hole;

  /// The records of the leaf in that cell, or those of the pivot that the point is on, in no
  /// particular order.
  std::vector<Id> ids;

  LocateMethod method = LocateMethod::descent;  ///< The one that was used.
  std::size_t probes = 0;                       ///< Hash look-ups made, or nodes visited.
};

}  // namespace quadrille
