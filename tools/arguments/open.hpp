// The arguments that name a database and one of its indexes.
#pragma once

#include "tools/subcommand.hpp"

#include <quadrille/database.hpp>

#include <string>
#include <vector>

namespace quadrille::tools {

/// DB, then a subcommand's `own` parameters, then --index and --immutable.
std::vector<Parameter> reading_parameters(std::vector<Parameter> own);

Database open_for_reading(const Arguments& arguments);

/// The index that --index names, or else the only one. Throws `UsageError` if there are several.
std::string choose_index_name(const Transaction& transaction, const Arguments& arguments);

/// As `choose_index_name`, but "main" in a file that has none.
std::string name_of_loaded_index(const Database& database, const Arguments& arguments);

/// The name that was chosen, in a snapshot of its own.
struct ChosenIndex {
  explicit ChosenIndex(const Arguments& arguments);

  [[nodiscard]] bool is_raster() const { return snapshot.index_shape(name) == Shape::raster; }
  [[nodiscard]] Raster raster() const { return snapshot.raster(name); }

  Snapshot snapshot;
  std::string name;
};

/// The chosen index of points or boxes.
struct IndexToRead {
  explicit IndexToRead(const Arguments& arguments) : IndexToRead(ChosenIndex(arguments)) {}
  explicit IndexToRead(ChosenIndex chosen);

  Snapshot snapshot;
  Index index;
  IndexInfo info;
};

}  // namespace quadrille::tools
