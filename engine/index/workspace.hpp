#pragma once

#include "storage/spool.hpp"

#include <cstddef>
#include <filesystem>
#include <functional>

namespace quadrille::detail {

/// What a pass over a whole tree may use.
struct Workspace {
  std::filesystem::path scratch_directory;
  std::size_t memory_bytes = 0;

  /// To be called often, with no page held, so that changed pages can be written out.
  std::function<void()> relieve;

  [[nodiscard]] storage::Spool spool() const { return {scratch_directory, memory_bytes}; }
};

}  // namespace quadrille::detail
