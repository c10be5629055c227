// The kinds of tree. A new kind is a subclass of `Tree` and a line in kinds.cpp.
#pragma once

#include "engine/node/layout.hpp"

#include <quadrille/options.hpp>

#include <memory>
#include <string>
#include <string_view>

namespace quadrille::storage {
class WriteView;
}

namespace quadrille::detail {

class Tree;
struct Descriptor;

using TreeFactory = std::unique_ptr<Tree>(storage::WriteView& view, Descriptor& index);

struct KindTraits {
  enum class Split { grid, compressed_grid, pivot };
  enum class Axes { all, one };

  std::string_view name;
  Split split;
  Axes axes;             ///< That one node divides.
  LocateMethod locator;  ///< What it keeps for point location; `descent` if nothing.
  TreeFactory* make;
};

const KindTraits& traits_of(Kind kind);

/// Fills in the defaults. Refuses what the kind lacks, and names what it has.
IndexOptions resolve_options(const std::string& path, IndexOptions options);

Layout layout_for(const IndexOptions& options);

}  // namespace quadrille::detail
