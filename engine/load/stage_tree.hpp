#pragma once

#include "engine/load/load_input.hpp"
#include "engine/load/stage.hpp"

namespace quadrille::detail {

/// Builds the staged index's tree and locator from the input's rows, which it reorders and may
/// overwrite.
void stage_tree(Stage& stage, LoadInput& input);

}  // namespace quadrille::detail
