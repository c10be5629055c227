#pragma once

#include "engine/index/descriptor.hpp"

#include <quadrille/results.hpp>

namespace quadrille::detail {

/// Refuses a method that the index's kind lacks.
Location locate(const StoredIndex& index, const Position& position, LocateMethod method);

}  // namespace quadrille::detail
