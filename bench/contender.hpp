// What the benchmark asks of an index. The peers see this header and nothing of Quadrille's.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <numeric>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace bench {

using Id = std::uint64_t;
using Ids = std::vector<Id>;
using Path = std::filesystem::path;

/// The sphere of great-circle distances, in metres.
inline constexpr double sphere_radius = 6'371'008.8;

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Rows of doubles, all of one width.
struct Rows {
  std::size_t width = 2;
  std::vector<double> values = {};

  [[nodiscard]] std::size_t size() const { return values.size() / width; }
  const double* operator[](std::size_t row) const { return values.data() + row * width; }
  double* operator[](std::size_t row) { return values.data() + row * width; }
};

inline Ids consecutive_ids(std::size_t count, Id first = 0) {
  Ids ids(count);
  std::iota(ids.begin(), ids.end(), first);
  return ids;
}

enum class Geometry {
  points,
  places,  ///< Longitude and latitude, with great-circle distances.
  boxes,   ///< 2-D: the least corner, then the greatest.
};

/// The records to index. A record's id is its row.
struct Dataset : Rows {
  std::string name = {};
  Geometry geometry = Geometry::points;

  [[nodiscard]] std::size_t dimensions() const { return geometry == Geometry::boxes ? 2 : width; }
};

/// A kind of query, and what a row of such queries holds.
enum class Ask {
  box,      ///< The least corner, then the greatest.
  count,    ///< The same.
  radius,   ///< The centre, then the radius (metres, for places).
  nearest,  ///< The point.
  batch,    ///< Many points, each to be given its nearest records.
  polygon,  ///< The vertices, anticlockwise.
  get,      ///< The id.
  locate,   ///< The point.
};

struct Workload : Rows {
  Ask ask = Ask::box;
  std::size_t k = 1;
};

/// Answers one row of a workload: replaces `ids` with the hits, and returns their number. A count
/// leaves `ids` alone.
using Query = std::function<std::size_t(std::size_t row, Ids& ids)>;

/// An index that holds a dataset.
class Contender {
 public:
  virtual ~Contender() = default;

  /// Empty if the index has no such query. The index and the workload must outlive the result.
  virtual Query prepare(const Workload& workload) = 0;

  /// Whether it rounds coordinates, and so returns candidates beside the true hits.
  [[nodiscard]] virtual bool rounds() const { return false; }

  /// Inserts or moves records in one durable transaction.
  virtual void commit(std::span<const Id> /*ids*/, const Rows& /*points*/) {
    throw std::logic_error("this index is not writable");
  }
};

struct Built {
  std::unique_ptr<Contender> contender;
  double seconds = 0;  ///< From when the records lie in memory, in the form that the index takes.
};

}  // namespace bench
