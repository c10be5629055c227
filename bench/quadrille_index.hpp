// Quadrille as a contender, through its public API. Options are the defaults unless given.
#pragma once

#include "bench/contender.hpp"
#include "tests/support/temporary_directory.hpp"

#include <quadrille/quadrille.hpp>

namespace bench {

using quadrille::test::TemporaryDirectory;

inline constexpr std::string_view index_name = "records";

inline Path database_in(const Path& directory) { return directory / "index.qdb"; }

/// Bulk-loads a new file, and returns the seconds from creating it to having closed it. The
/// dataset decides the dimensions, the space and the shape.
double load_quadrille(const Dataset& data, const Path& file, quadrille::IndexOptions options = {});

class QuadrilleIndex final : public Contender {
 public:
  explicit QuadrilleIndex(const Path& file, quadrille::Mode mode = quadrille::Mode::read_only)
      : database_(quadrille::Database::open(file, {.mode = mode})) {}

  /// The query keeps a snapshot of its own.
  Query prepare(const Workload& workload) override;
  Query prepare_locate(const Workload& workload, quadrille::LocateMethod method);
  void commit(std::span<const Id> ids, const Rows& points) override;

  quadrille::Database& database() { return database_; }

 private:
  quadrille::Database database_;
};

/// A freshly loaded index, in a file that goes with it.
struct ScratchIndex {
  explicit ScratchIndex(const Dataset& data, const quadrille::IndexOptions& options = {})
      : load_seconds(load_quadrille(data, file, options)) {}

  TemporaryDirectory directory;
  Path file = database_in(directory.path());
  double load_seconds;
  QuadrilleIndex index{file, quadrille::Mode::read_write};
};

inline quadrille::Point point_at(const double* row, std::size_t dimensions = 2) {
  return quadrille::Point(std::span(row, dimensions));
}

inline std::size_t copy_ids(const std::vector<quadrille::Neighbor>& neighbors, Ids& ids) {
  ids.resize(neighbors.size());
  for (std::size_t i = 0; i < ids.size(); ++i) ids[i] = neighbors[i].id;
  return ids.size();
}

}  // namespace bench
