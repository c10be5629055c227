// The sorts of index that tests run over, and their names.
#pragma once

#include <quadrille/options.hpp>

#include <cstddef>
#include <initializer_list>
#include <ostream>
#include <vector>

namespace quadrille::test {

enum class Filling { bulk, puts };

struct Variant {
  IndexOptions options;
  Filling filling = Filling::bulk;
};
using Variants = std::vector<Variant>;

/// Such as "kd_median_3d_capacity1_puts".
std::ostream& operator<<(std::ostream& out, const Variant& variant);

/// Each kind with each of its balances, for planar points in two dimensions.
Variants every_kind();

/// Each kind with each of its balances, dimensions, spaces and shapes.
Variants every_index();

Variants of_kinds(std::initializer_list<Kind> kinds, const Variants& variants = every_kind());
Variants with_capacities(const Variants& variants, std::initializer_list<std::size_t> capacities);
Variants with_both_fillings(const Variants& variants);

bool has_pivots(Kind kind);

/// The way to locate that only this kind has, or else descent.
LocateMethod own_method(Kind kind);

}  // namespace quadrille::test
