#include "engine/geometry/great_circle.hpp"

#include <quadrille/geometry.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace quadrille::detail {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;

double half_sine_squared(double degrees) {
  const double sine = std::sin(std::abs(degrees) * (radians_per_degree / 2));
  return sine * sine;
}

/// From 0 to 180, and the same for both spellings of the antimeridian.
double longitude_gap(double a, double b) {
  if (std::abs(a) == 180) return 180 - std::abs(b);
  if (std::abs(b) == 180) return 180 - std::abs(a);
  const double gap = std::abs(a - b);
  return gap <= 180 ? gap : (180 - std::abs(a)) + (180 - std::abs(b));
}

}  // namespace

double latitude_cosine(double latitude) {
  return std::sin((90 - std::abs(latitude)) * radians_per_degree);
}

double great_circle_distance(LonLat from, double from_cosine, LonLat to) {
  const double gap = longitude_gap(from.longitude, to.longitude);
  const double cosines = from_cosine * latitude_cosine(to.latitude);
  const double haversine =
      half_sine_squared(to.latitude - from.latitude) + cosines * half_sine_squared(gap);
  if (haversine <= 0.5) return 2 * earth_radius * std::asin(std::sqrt(haversine));

  // The arcsine loses half its digits near 1, so measure from the antipode.
  const double rest =
      half_sine_squared(to.latitude + from.latitude) + cosines * half_sine_squared(180 - gap);
  return earth_radius * (std::numbers::pi - 2 * std::asin(std::sqrt(rest)));
}

double great_circle_distance(LonLat from, double from_cosine, LonLat min, LonLat max) {
  const auto to = [&](double longitude, double latitude) {
    return great_circle_distance(
        from, from_cosine,
        {longitude, std::clamp(latitude, min.latitude, std::max(min.latitude, max.latitude))});
  };
  const bool after_west = from.longitude >= min.longitude;
  const bool before_east = from.longitude <= max.longitude;
  const double west_gap = longitude_gap(from.longitude, min.longitude);
  const double east_gap = longitude_gap(from.longitude, max.longitude);
  const double gap = std::min(west_gap, east_gap);
  if (gap == 0 ||
      (min.longitude <= max.longitude ? after_west && before_east : after_west || before_east)) {
    return to(from.longitude, from.latitude);
  }

  // The nearest point is on the nearer meridian: at a corner, or where the perpendicular meets it.
  const double edge = west_gap <= east_gap ? min.longitude : max.longitude;
  const double foot = std::atan2(std::sin(from.latitude * radians_per_degree),
                                 from_cosine * std::cos(gap * radians_per_degree));
  return std::min(
      {to(edge, foot / radians_per_degree), to(edge, min.latitude), to(edge, max.latitude)});
}

}  // namespace quadrille::detail
