// From an index's first two coordinates to the pixels of a picture.
#pragma once

#include <quadrille/geometry.hpp>
#include <quadrille/index.hpp>

#include <algorithm>
#include <optional>
#include <vector>

namespace quadrille::tools {

struct Pixel {
  double x = 0;
  double y = 0;  ///< Grows downwards.
};

struct Rectangle {
  Pixel top_left;
  Pixel bottom_right;

  [[nodiscard]] double width() const { return bottom_right.x - top_left.x; }
  [[nodiscard]] double height() const { return bottom_right.y - top_left.y; }
  [[nodiscard]] double longer_side() const { return std::max(width(), height()); }
  [[nodiscard]] Pixel center() const {
    return {top_left.x + width() / 2, top_left.y + height() / 2};
  }
};

/// A box of the index, and where it is drawn.
struct Pane {
  Box box;
  Rectangle area;

  [[nodiscard]] bool meets(const Point& min, const Point& max) const;

  /// What lies outside the pane, however far, lands on its edge.
  [[nodiscard]] Pixel place(double x, double y) const;
  [[nodiscard]] Rectangle place(const Point& min, const Point& max) const;
};

struct Viewport {
  /// Shows `box`, with its open sides closed at the data; or else all the data, with a margin.
  Viewport(const IndexInfo& index, const std::optional<Box>& box);

  int width = 0;
  int height = 0;
  std::vector<Pane> panes;  ///< Two, side by side, if the box crosses the antimeridian.
};

}  // namespace quadrille::tools
