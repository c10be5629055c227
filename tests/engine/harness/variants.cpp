#include "tests/engine/harness/variants.hpp"

#include <quadrille/geometry.hpp>

#include <algorithm>

namespace quadrille::test {

std::ostream& operator<<(std::ostream& out, const Variant& variant) {
  const IndexOptions& options = variant.options;
  out << to_string(options.kind);
  if (options.balance != Balance::automatic) out << '_' << to_string(options.balance);
  if (options.dimensions != 2) out << '_' << options.dimensions << 'd';
  if (options.space == Space::geographic) out << "_geographic";
  if (options.shape == Shape::box) out << "_boxes";
  if (options.leaf_capacity != 0) out << "_capacity" << options.leaf_capacity;
  return out << (variant.filling == Filling::puts ? "_puts" : "");
}

Variants every_kind() {
  return {{{.kind = Kind::pr}},
          {{.kind = Kind::compressed}},
          {{.kind = Kind::dynamic}},
          {{.kind = Kind::bintree}},
          {{.kind = Kind::point, .balance = Balance::none}},
          {{.kind = Kind::point, .balance = Balance::median}},
          {{.kind = Kind::point, .balance = Balance::vtmr}},
          {{.kind = Kind::kd, .balance = Balance::none}},
          {{.kind = Kind::kd, .balance = Balance::median}}};
}

Variants every_index() {
  Variants kinds = every_kind();
  kinds.push_back({{.kind = Kind::pr, .shape = Shape::box}});
  Variants variants;
  for (const Variant& kind : kinds) {
    const bool is_binary = kind.options.kind == Kind::bintree || kind.options.kind == Kind::kd;
    std::size_t greatest = is_binary ? max_dimensions : 3;
    if (kind.options.balance == Balance::vtmr) greatest = 2;
    for (std::size_t dimensions = 2; dimensions <= greatest; ++dimensions) {
      variants.emplace_back(kind).options.dimensions = dimensions;
    }
    variants.emplace_back(kind).options.space = Space::geographic;
  }
  return variants;
}

Variants of_kinds(std::initializer_list<Kind> kinds, const Variants& variants) {
  Variants chosen = variants;
  std::erase_if(chosen, [&](const Variant& variant) {
    return std::ranges::find(kinds, variant.options.kind) == kinds.end();
  });
  return chosen;
}

Variants with_capacities(const Variants& variants, std::initializer_list<std::size_t> capacities) {
  Variants all;
  for (const Variant& variant : variants) {
    for (const std::size_t capacity : capacities) {
      all.emplace_back(variant).options.leaf_capacity = capacity;
    }
  }
  return all;
}

Variants with_both_fillings(const Variants& variants) {
  Variants all;
  for (const Variant& variant : variants) {
    all.push_back({variant.options, Filling::bulk});
    all.push_back({variant.options, Filling::puts});
  }
  return all;
}

bool has_pivots(Kind kind) { return kind == Kind::point || kind == Kind::kd; }

LocateMethod own_method(Kind kind) {
  if (kind == Kind::pr) return LocateMethod::hash;
  if (kind == Kind::compressed) return LocateMethod::finger;
  return kind == Kind::dynamic ? LocateMethod::skip : LocateMethod::descent;
}

}  // namespace quadrille::test
