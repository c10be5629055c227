#pragma once

#include "engine/load/load_input.hpp"
#include "engine/load/stage.hpp"

namespace quadrille::detail {

/// Stores the input's records as blocks in id order, and refuses an id that repeats.
void stage_records(Stage& stage, const LoadInput& input);

[[noreturn]] void refuse_repeated_id(const std::string& path, Id id);

}  // namespace quadrille::detail
