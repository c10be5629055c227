#include "engine/tree/kinds.hpp"

#include "engine/index/refuse.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace quadrille::detail {

TreeFactory make_pr_quadtree, make_compressed_quadtree, make_skip_quadtree, make_bintree,
    make_point_quadtree, make_kd_tree;

namespace {

using Split = KindTraits::Split;
using Axes = KindTraits::Axes;

/// In the order of `Kind`.
constexpr auto kinds = std::to_array<KindTraits>({
    {"pr", Split::grid, Axes::all, LocateMethod::hash, make_pr_quadtree},
    {"compressed", Split::compressed_grid, Axes::all, LocateMethod::finger,
     make_compressed_quadtree},
    {"dynamic", Split::compressed_grid, Axes::all, LocateMethod::skip, make_skip_quadtree},
    {"bintree", Split::grid, Axes::one, LocateMethod::descent, make_bintree},
    {"point", Split::pivot, Axes::all, LocateMethod::descent, make_point_quadtree},
    {"kd", Split::pivot, Axes::one, LocateMethod::descent, make_kd_tree},
});

std::size_t width_of(const IndexOptions& options) {
  if (options.shape == Shape::raster) return 0;
  return options.shape == Shape::box ? 2 * options.dimensions : options.dimensions;
}

Balance resolve_balance(const std::string& path, const IndexOptions& options) {
  const KindTraits& kind = traits_of(options.kind);
  const std::string subject = "a " + std::string(kind.name) + " index";
  if (kind.split != Split::pivot) {
    if (options.balance == Balance::automatic) return options.balance;
    refuse(path, subject + " has no pivots to balance; point and kd indexes have a balance");
  }
  std::vector balances{Balance::none, Balance::median};
  if (kind.axes == Axes::all && options.dimensions == 2) balances.push_back(Balance::vtmr);
  if (options.balance == Balance::automatic) return Balance::median;
  if (std::ranges::count(balances, options.balance) != 0) return options.balance;
  refuse(path, subject + " in " + std::to_string(options.dimensions) +
                   " dimensions has no balance " + std::string(to_string(options.balance)) +
                   "; it has " +
                   listed(balances, "and", [](Balance balance) { return to_string(balance); }));
}

}  // namespace

const KindTraits& traits_of(Kind kind) { return kinds[static_cast<std::size_t>(kind)]; }

IndexOptions resolve_options(const std::string& path, IndexOptions options) {
  if (static_cast<std::size_t>(options.kind) >= kinds.size()) {
    refuse(path, "there is no such kind; there are " +
                     listed(kinds, "and", [](const KindTraits& kind) { return kind.name; }));
  }
  if (options.shape == Shape::raster) refuse(path, "a raster is made by create_raster");
  if (options.space > Space::geographic || options.shape > Shape::box) {
    refuse(path, "there is no such space or shape");
  }
  const KindTraits& kind = traits_of(options.kind);
  const std::string asked = ", not " + std::to_string(options.dimensions);
  if (options.space == Space::geographic && options.dimensions != 2) {
    refuse(path, "a geographic index has 2 dimensions" + asked);
  }
  if (options.dimensions < 2 ||
      options.dimensions > (kind.axes == Axes::one ? max_dimensions : 3)) {
    refuse(path, "a " + std::string(kind.name) + " index has " +
                     (kind.axes == Axes::one
                          ? "2 to 8 dimensions" + asked
                          : "2 or 3 dimensions" + asked + "; kd and bintree have up to 8"));
  }
  if (options.shape == Shape::box && options.kind != Kind::pr) {
    refuse(path, "an index of boxes is of kind pr, not " + std::string(kind.name));
  }
  options.balance = resolve_balance(path, options);

  const std::size_t greatest = greatest_capacity(width_of(options));
  if (options.leaf_capacity == 0) options.leaf_capacity = (greatest + 4) * 3 / 4;
  if (options.leaf_capacity > greatest) {
    refuse(path, "a leaf of this index holds 1 to " + std::to_string(greatest) + " records, not " +
                     std::to_string(options.leaf_capacity));
  }
  return options;
}

Layout layout_for(const IndexOptions& options) {
  const KindTraits& kind = traits_of(options.kind);
  const std::size_t fan_out = kind.axes == Axes::one ? 2 : std::size_t{1} << options.dimensions;
  Layout layout =
      Layout::of_nodes(options.dimensions, fan_out, fan_out + (kind.split == Split::pivot ? 1 : 0),
                       kind.locator == LocateMethod::skip ? 2 : 1);
  layout.width = width_of(options);
  layout.capacity = options.leaf_capacity;
  layout.boxes = options.shape == Shape::box;
  layout.geographic = options.space == Space::geographic;
  return layout;
}

}  // namespace quadrille::detail

namespace quadrille {

std::string_view to_string(Kind kind) noexcept {
  const auto index = static_cast<std::size_t>(kind);
  return index < detail::kinds.size() ? detail::kinds[index].name : "unknown";
}

}  // namespace quadrille
