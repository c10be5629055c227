#include "tools/subcommands/dump/viewport.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace quadrille::tools {
namespace {

constexpr double longer_picture_side = 1600;

/// Axes that are not drawn are left open. Those that are get finite sides.
Box box_to_show(const IndexInfo& index, const std::optional<Box>& asked) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const std::size_t dimensions = index.options.dimensions;
  Box box = asked.value_or(
      Box{Point(std::vector(dimensions, -infinity)), Point(std::vector(dimensions, infinity))});
  const Box data = index.bounds.value_or(Box{{0, 0}, {1, 1}});
  const double margin = 0.025 * std::max(data.max[0] - data.min[0], data.max[1] - data.min[1]);
  const bool geographic = index.options.space == Space::geographic;
  const Point limit = geographic ? Point{180, 90} : Point{infinity, infinity};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    double& min = box.min[axis];
    double& max = box.max[axis];
    const double least = std::max(data.min[axis] - margin, -limit[axis]);
    const double greatest = std::min(data.max[axis] + margin, limit[axis]);
    if (geographic && axis == 0) {
      // A box that ends beyond 180 crosses the antimeridian, and 0 to 360 goes all the way round.
      const bool all_round = max - min >= 360 && min > -180 && std::isfinite(max);
      if (min > 180) min -= 360;
      if (max > 180) max = all_round ? std::nextafter(min, -infinity) : max - 360;
    }
    if (std::isinf(min)) min = std::isinf(max) ? least : std::min(least, max);
    if (std::isinf(max)) max = std::max(greatest, min);
  }
  return box;
}

/// Widens a line, a point or a sliver until there is a picture to see.
void give_area(Box& box) {
  constexpr double greatest_aspect = 5;
  const double magnitude = std::max(std::abs(box.min[0]), std::abs(box.min[1]));
  const double longer = std::max(box.max[0] - box.min[0], box.max[1] - box.min[1]);
  // Coordinates must still tell the sides apart.
  const double least = std::max(longer > 1e-300 ? longer / greatest_aspect : 1, magnitude * 1e-14);
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const double lack = std::max(0.0, least - (box.max[axis] - box.min[axis]));
    box.min[axis] -= lack / 2;
    box.max[axis] += lack / 2;
  }
}

}  // namespace

bool Pane::meets(const Point& min, const Point& max) const {
  for (std::size_t axis = 0; axis < min.size(); ++axis) {
    if (!(min[axis] <= box.max[axis] && max[axis] >= box.min[axis])) return false;
  }
  return true;
}

Pixel Pane::place(double x, double y) const {
  const auto share = [](double part, double whole) {
    return part > 0 ? std::min(part / whole, 1.0) : 0.0;  // Not a number, from damage, gives 0.
  };
  return {area.top_left.x + area.width() * share(x - box.min[0], box.max[0] - box.min[0]),
          area.top_left.y + area.height() * share(box.max[1] - y, box.max[1] - box.min[1])};
}

Rectangle Pane::place(const Point& min, const Point& max) const {
  return {place(min[0], max[1]), place(max[0], min[1])};
}

Viewport::Viewport(const IndexInfo& index, const std::optional<Box>& box) {
  Box shown = box_to_show(index, box);
  const bool geographic = index.options.space == Space::geographic;
  const bool crosses = geographic && shown.min[0] > shown.max[0];
  if (crosses) shown.max[0] += 360;
  give_area(shown);

  // A degree of longitude is drawn as long as it is at the middle latitude.
  const double middle = (shown.min[1] + shown.max[1]) / 2 * std::numbers::pi / 180;
  const double across = shown.max[0] - shown.min[0];
  const double wide = across * (geographic ? std::max(std::cos(middle), 0.25) : 1);
  const double high = shown.max[1] - shown.min[1];
  const Pixel corner = {std::ceil(longer_picture_side * (wide / std::max(wide, high))),
                        std::ceil(longer_picture_side * (high / std::max(wide, high)))};
  width = static_cast<int>(corner.x);
  height = static_cast<int>(corner.y);

  panes = {{shown, {{0, 0}, corner}}};
  if (crosses) {
    const double seam = panes.front().place(180, 0).x;
    panes.push_back(panes.front());
    panes.front().box.max[0] = 180;
    panes.front().area.bottom_right.x = seam;
    panes.back().box.min[0] = -180;
    panes.back().box.max[0] -= 360;
    panes.back().area.top_left.x = seam;
  }
}

}  // namespace quadrille::tools
