// Highway compiles this file once for each instruction set, by including it again.

#include "engine/query/plane.hpp"

#include "engine/geometry/vector_targets.hpp"
#include "engine/query/traversal.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/query/plane_regions.cpp"
#include <hwy/foreach_target.h>

#include "engine/query/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace quadrille::detail::HWY_NAMESPACE {
namespace {

/// A sieve, from a `Test` that has `classify` and `match(records, edges, visit)`. That calls
/// `visit` once, with a function from a record's number to the mask of the vector that starts
/// there.
template <class Tree, class Test>
class PlaneSieve : public Tree, public Test {
 public:
  PlaneSieve(const Layout& layout, const Figure& figure)
      : Tree(layout), Test(figure), extent_(figure.extent) {}

  [[nodiscard]] const Extent* extent() const { return &extent_; }

  [[nodiscard]] std::size_t count(const Leaf& leaf, Edges edges) const {
    std::size_t count = 0;
    for_each_vector(leaf, edges, [&](std::size_t /*i*/, auto matches) HWY_ATTR {
      count += hn::CountTrue(Wide(), matches);
    });
    return count;
  }

  std::size_t select(const Leaf& leaf, Edges edges, Id* out) const {
    if (edges == Edges::none) return copy_ids(leaf, out);
    std::size_t count = 0;
    const auto select_from = [&](const auto* ids) HWY_ATTR {
      for_each_vector(leaf, edges, [&](std::size_t i, auto matches) HWY_ATTR {
        const auto chosen = hn::RebindMask(Ids(), matches);
        hn::StoreU(compress(load_ids(ids + i), chosen), Ids(), out + count);
        count += hn::CountTrue(Ids(), chosen);
      });
    };
    if (leaf.ref().is_narrow()) {
      select_from(static_cast<const std::uint32_t*>(leaf.ids()));
    } else {
      select_from(static_cast<const Id*>(leaf.ids()));
    }
    return count;
  }

 private:
  template <class Visit>
  HWY_INLINE void for_each_vector(const Leaf& leaf, Edges edges, Visit visit) const {
    const Wide tag;
    const Columns records = leaf.columns();
    this->match(records, edges, [&](auto matches_at) HWY_ATTR {
      for (std::size_t i = 0; i < records.size; i += hn::Lanes(tag)) {
        visit(i, hn::And(matches_at(i), hn::FirstN(tag, records.size - i)));
      }
    });
  }

  const Extent& extent_;
};

class RectangleTest {
 public:
  explicit RectangleTest(const Figure& figure)
      : low_{figure.extent.low[0], figure.extent.low[1]},
        high_{figure.extent.high[0], figure.extent.high[1]} {}

  [[nodiscard]] Crossings classify(const Columns& children) const {
    const auto on = [&](std::size_t axis) HWY_ATTR {
      return verdict_where(children.size, [&](std::size_t i) HWY_ATTR {
        return std::pair(
            bits_of(Quad(), meets(Quad(), children, i, axis, low_[axis], high_[axis])),
            bits_of(Quad(), lies_in(Quad(), children, i, axis, low_[axis], high_[axis])));
      });
    };
    const Verdict x = on(0);
    const Verdict y = on(1);
    return {x.touched & y.touched, ~x.covered, ~y.covered};
  }

  template <class Visit>
  HWY_INLINE void match(const Columns& records, Edges edges, Visit visit) const {
    const auto on = [&](std::size_t axis) HWY_ATTR {
      return [&records, axis, low = low_[axis], high = high_[axis]](std::size_t i)
                 HWY_ATTR { return meets(Wide(), records, i, axis, low, high); };
    };
    if (edges != Edges::any) return visit(on(edges == Edges::x ? 0 : 1));
    visit([x = on(0), y = on(1)](std::size_t i) HWY_ATTR { return hn::And(x(i), y(i)); });
  }

 private:
  std::array<double, 2> low_;
  std::array<double, 2> high_;
};

class DiscTest {
 public:
  explicit DiscTest(const Figure& figure)
      : center_{figure.center[0], figure.center[1]}, key_limit_(figure.key_limit) {}

  [[nodiscard]] Crossings classify(const Columns& children) const {
    return Crossings::of(
        classify_by_keys<Planar<2>>(children, center_.data(), {key_limit_, key_limit_}));
  }

  template <class Visit>
  HWY_INLINE void match(const Columns& records, Edges /*edges*/, Visit visit) const {
    const auto within = [&]<Reach To>() HWY_ATTR {
      return [&records, center = center_, bound = key_limit_](std::size_t i) HWY_ATTR {
        return hn::Le(Planar<2>::keys<To>(Wide(), records, i, center.data()),
                      hn::Set(Wide(), bound));
      };
    };
    if (records.min == records.max) return visit(within.template operator()<Reach::point>());
    visit(within.template operator()<Reach::nearest>());
  }

 private:
  std::array<double, 2> center_;
  double key_limit_;
};

/// Searches if given `ids`, and otherwise counts.
template <class Tree, class Test>
[[gnu::flatten, gnu::noinline]] std::uint64_t traverse(const StoredIndex& index,
                                                       const Figure& figure, std::vector<Id>* ids) {
  Traversal<PlaneSieve<Tree, Test>> traversal(index, {index.layout(), figure},
                                              index.descriptor.root());
  if (ids == nullptr) return traversal.count();
  traversal.search(*ids);
  return ids->size();
}

std::uint64_t traverse_plane(const StoredIndex& index, const Figure& figure, std::vector<Id>* ids) {
  const bool is_disc = figure.center != nullptr;
  if (Quadtree::suits(index.layout())) {
    return (is_disc ? traverse<Quadtree, DiscTest>
                    : traverse<Quadtree, RectangleTest>)(index, figure, ids);
  }
  return (is_disc ? traverse<AnyTree, DiscTest> : traverse<AnyTree, RectangleTest>)(index, figure,
                                                                                    ids);
}

}  // namespace
}  // namespace quadrille::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace quadrille::detail {

HWY_EXPORT(traverse_plane);

void search_plane(const StoredIndex& index, const Figure& figure, std::vector<Id>& ids) {
  HWY_DYNAMIC_DISPATCH(traverse_plane)(index, figure, &ids);
}

std::uint64_t count_plane(const StoredIndex& index, const Figure& figure) {
  return HWY_DYNAMIC_DISPATCH(traverse_plane)(index, figure, nullptr);
}

}  // namespace quadrille::detail
#endif
