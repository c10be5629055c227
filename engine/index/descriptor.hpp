#pragma once

#include "engine/index/page_list.hpp"
#include "engine/node/layout.hpp"
#include "engine/node/summary.hpp"
#include "storage/view.hpp"

#include <quadrille/options.hpp>
#include <quadrille/raster.hpp>

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace quadrille::detail {

inline constexpr std::size_t max_layers = 64;

struct LevelHashState {
  PageList buckets;
  std::uint64_t entries = 0;

  /// The number of nodes by side (the signs of the coordinates, as bits) and exponent.
  using Levels = std::map<std::pair<std::uint8_t, std::int16_t>, std::uint64_t>;
  Levels levels;
};

struct FingerTreeState {
  PageList pages;
  std::uint64_t changes = 0;  ///< Since it was built. Any change makes it stale.
};

/// All that the catalog says of one index.
struct Descriptor {
  std::string name;
  IndexNumber number = IndexNumber::none;
  IndexOptions options;
  RasterOptions raster;  ///< If that is its shape.
  Layout layout;         ///< Follows from the options.
  std::uint64_t seed = 0;
  std::vector<Subtree> roots{1};  ///< One for each layer.
  LevelHashState hash;
  FingerTreeState fingers;
  Metadata metadata;

  [[nodiscard]] Ref root() const { return roots[0].ref; }
  [[nodiscard]] std::uint64_t count() const { return roots[0].summary.count; }
};

/// An index with nothing unsettled, and the view to read it through.
struct StoredIndex {
  storage::View& view;
  const Descriptor& descriptor;

  [[nodiscard]] const Layout& layout() const { return descriptor.layout; }
};

}  // namespace quadrille::detail
