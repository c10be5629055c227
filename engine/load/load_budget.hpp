#pragma once

#include "engine/parallel.hpp"

#include <quadrille/options.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>

namespace quadrille::detail {

/// How a bulk load shares out its memory.
struct LoadBudget {
  static constexpr std::size_t mebibyte = std::size_t{1} << 20;

  /// What a worker may hold while it builds one subtree.
  static constexpr std::size_t task = 8 * mebibyte;

  LoadBudget(const LoadOptions& options, const std::filesystem::path& database)
      : scratch_directory(options.scratch_directory.empty() ? database.parent_path()
                                                            : options.scratch_directory),
        total(options.memory_bytes),
        rows(total / 2),
        payloads(total / 8),
        passes(total / 8),
        queue(std::clamp(total / 16, mebibyte, 64 * mebibyte)),
        batch(std::clamp(total / 16, mebibyte, 32 * mebibyte)),
        chunk(std::clamp(total / 64, mebibyte / 4, 4 * mebibyte)),
        threads(static_cast<unsigned>(std::min<std::size_t>(
            thread_count(options.threads), std::max<std::size_t>(total / 8 / task, 2)))) {}

  std::filesystem::path scratch_directory;
  std::size_t total;
  std::size_t rows;
  std::size_t payloads;
  std::size_t passes;  ///< For sorted runs, and later for the locator.
  std::size_t queue;   ///< Between the workers and the writer.
  std::size_t batch;   ///< In the store, between commits.
  std::size_t chunk;   ///< Of records that one worker sorts and compresses.
  unsigned threads;
};

}  // namespace quadrille::detail
