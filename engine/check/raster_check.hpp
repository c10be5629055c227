#pragma once

#include "engine/check/fault_log.hpp"
#include "engine/index/descriptor.hpp"

namespace quadrille::detail {

/// Verifies that a raster's squares and runs cover it, and that its tree is minimal.
void check_raster(const StoredIndex& index, FaultLog& log);

}  // namespace quadrille::detail
