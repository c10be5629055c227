#pragma once

#include "engine/check/fault_log.hpp"
#include "engine/index/descriptor.hpp"

namespace quadrille::detail {

/// Verifies the level hash, the finger tree or the layers' links against a tree that is readable.
void check_locator(const StoredIndex& index, FaultLog& log);

}  // namespace quadrille::detail
