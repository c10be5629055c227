#include "engine/query/region_test.hpp"

#include <type_traits>
#include <variant>

namespace quadrille::detail {

std::unique_ptr<RegionTest> make_region_test(const Arguments& arguments, const Region& region) {
  const auto of_box = [&](const Box& box, Relation relation) {
    return make_box_test(arguments, box.min, box.max, relation);
  };
  return std::visit(
      [&]<class Alternative>(const Alternative& shape) {
        if constexpr (std::is_same_v<Alternative, Box>) return of_box(shape, Relation::intersects);
        if constexpr (std::is_same_v<Alternative, Within>)
          return of_box(shape.box, Relation::within);
        if constexpr (std::is_same_v<Alternative, Containing>)
          return of_box(shape.box, Relation::contains);
        if constexpr (std::is_same_v<Alternative, Ball>) return make_ball_test(arguments, shape);
        if constexpr (std::is_same_v<Alternative, Polygon>)
          return make_polygon_test(arguments, shape);
        if constexpr (std::is_same_v<Alternative, HalfSpace>)
          return make_half_space_test(arguments, shape);
      },
      region);
}

}  // namespace quadrille::detail
