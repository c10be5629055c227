#pragma once

#include "engine/load/stage.hpp"

namespace quadrille::detail {

/// Builds the staged index's tree and locator from `rows`, which it reorders and may overwrite.
void stage_tree(Stage& stage, Rows rows);

}  // namespace quadrille::detail
