// The definition of distance on the Earth. Arguments are degrees, results metres.
#pragma once

namespace quadrille::detail {

struct LonLat {
  double longitude;
  double latitude;
};

/// Exactly 0 at the poles.
double latitude_cosine(double latitude);

/// `from_cosine` is `latitude_cosine(from.latitude)`. Accurate also near the antipode.
double great_circle_distance(LonLat from, double from_cosine, LonLat to);

/// To the nearest point of a box, which crosses the antimeridian if its west is past its east.
double great_circle_distance(LonLat from, double from_cosine, LonLat min, LonLat max);

}  // namespace quadrille::detail
