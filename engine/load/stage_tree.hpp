#pragma once

#include "engine/load/load_input.hpp"
#include "engine/load/stage.hpp"

namespace quadrille::detail {

/// Builds the staged index's tree and locator from `rows`, which it reorders and may overwrite.
void stage_tree(Stage& stage, const LoadInput& input);

}  // namespace quadrille::detail
