// Points, and the regions that queries ask about. Every region is closed: its edge belongs to it.
#pragma once

#include <quadrille/error.hpp>
#include <quadrille/export.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <span>
#include <variant>
#include <vector>

namespace quadrille {

namespace detail {
struct Access;
class PreparedPolygon;
}  // namespace detail

inline constexpr std::size_t max_dimensions = 8;

/// The greatest size of a planar coordinate. Squared distances stay finite below it.
inline constexpr double max_coordinate = 1e150;

/// The radius, in metres, of the sphere on which geographic indexes measure.
inline constexpr double earth_radius = 6'371'008.8;

/// Up to `max_dimensions` coordinates: x, y, z..., or longitude and latitude in degrees.
class Point {
 public:
  Point() = default;
  Point(std::initializer_list<double> coordinates)
      : Point(std::span(coordinates.begin(), coordinates.size())) {}
  explicit Point(std::span<const double> coordinates) : size_(coordinates.size()) {
    if (size_ > max_dimensions) {
      throw Error(ErrorCode::invalid_argument, "a point has at most 8 coordinates");
    }
    for (std::size_t axis = 0; axis < max_dimensions; ++axis) {
      coordinates_[axis] = axis < size_ ? coordinates[axis] : 0;
    }
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
  [[nodiscard]] const double* data() const noexcept { return coordinates_.data(); }
  [[nodiscard]] const double* begin() const noexcept { return data(); }
  [[nodiscard]] const double* end() const noexcept { return data() + size_; }
  double operator[](std::size_t axis) const noexcept { return coordinates_[axis]; }
  double& operator[](std::size_t axis) noexcept { return coordinates_[axis]; }

  friend bool operator==(const Point& a, const Point& b) noexcept {
    return std::equal(a.begin(), a.end(), b.begin(), b.end());
  }

 private:
  std::array<double, max_dimensions> coordinates_{};
  std::size_t size_ = 0;
};

/// An axis-aligned box. As a query its sides may be infinite, which leaves an axis unconstrained.
/// `min` may not exceed `max`, except that a geographic box whose west is greater than its east
/// crosses the antimeridian. In an index of boxes it finds the records that it intersects.
struct Box {
  Point min;
  Point max;

  friend bool operator==(const Box&, const Box&) = default;
};

/// The records whose reported distance from `center` is at most `radius` (metres, if geographic).
struct Ball {
  Point center;
  double radius = 0;
};

/// The points p with `normal[0] * p[0] + normal[1] * p[1] + ... <= offset`, evaluated in doubles
/// from left to right. In a geographic index, p is the stored longitude and latitude.
struct HalfSpace {
  Point normal;
  double offset = 0;
};

/// An area of a 2-D index: concave, with holes and in several parts, in either winding. Edges are
/// straight in the index's coordinates, and a point on an edge or vertex (a hole's too) is inside.
///
/// Construction indexes the edges, so build a polygon once and query it often. Copies share that
/// work, and any number of threads may use one.
class QUADRILLE_API Polygon {
 public:
  /// At least three vertices. Repeating the first at the end is optional.
  using Ring = std::vector<Point>;

  /// The inside of `outer` (by the even-odd rule, should it cross itself) less that of each hole.
  struct Part {
    Ring outer;
    std::vector<Ring> holes = {};
  };

  explicit Polygon(const Ring& outer, const std::vector<Ring>& holes = {});

  /// The union of `parts`, which may touch or overlap.
  static Polygon from_parts(const std::vector<Part>& parts);

 private:
  friend struct detail::Access;
  Polygon() = default;

  std::shared_ptr<const detail::PreparedPolygon> prepared_;
};

/// The records that lie wholly within `box`. For points that is the same as the box itself.
struct Within {
  Box box;
};

/// The records that contain the whole of `box`, which may be a single point.
struct Containing {
  Box box;
};

/// What `search`, `count` and `for_each` accept. An index of boxes takes no polygon, nor a
/// half-space if it is geographic. Later versions may add alternatives.
using Region = std::variant<Box, Ball, Polygon, HalfSpace, Within, Containing>;

}  // namespace quadrille
