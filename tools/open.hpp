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

/// The chosen index, in a snapshot of its own.
struct IndexToRead {
  explicit IndexToRead(const Arguments& arguments);

  Snapshot snapshot;
  Index index;
  IndexInfo info;
};

}  // namespace quadrille::tools
