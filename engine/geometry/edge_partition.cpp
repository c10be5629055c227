#include "engine/geometry/edge_partition.hpp"

#include <array>
#include <optional>
#include <random>
#include <span>
#include <utility>

namespace quadrille::detail {
namespace {

constexpr std::size_t final_cell_edges = 8;
constexpr std::size_t max_cut_depth = 96;

/// In how many final cells an edge may be listed, on average. This keeps the memory linear.
constexpr std::size_t listings_per_edge = 24;

/// A stretch of an edge, in shares of its length, that includes all that a cell holds of it.
struct EdgePiece : CellEdge {
  double start = 0;
  double stop = 1;
};

struct HalfPlane {
  Line cut;
  bool left = false;

  [[nodiscard]] bool holds(Vertex point) const { return is_left(cut, point) == left; }
};

/// A cell that may yet be cut.
struct OpenCell {
  std::vector<EdgePiece> pieces;
  std::vector<Vertex> outline;  ///< Rounded: it only suggests reference points.
  Vertex reference;
  bool is_covered = false;
};

struct Halves {
  Line cut;
  OpenCell left;
  OpenCell right;

  [[nodiscard]] std::size_t listings() const { return left.pieces.size() + right.pieces.size(); }
};

Vertex point_along(const Line& line, double share) {
  return {line.from.x + (line.to.x - line.from.x) * share,
          line.from.y + (line.to.y - line.from.y) * share};
}

/// What is left of the cut, then what is right of it. Rounding only ever lengthens a piece.
std::array<std::optional<EdgePiece>, 2> cut_piece(const EdgePiece& piece, const Line& edge,
                                                  const Line& cut) {
  const int from_side = orientation(cut, edge.from);
  const int to_side = orientation(cut, edge.to);
  if (from_side >= 0 && to_side >= 0) return {piece, std::nullopt};
  if (from_side <= 0 && to_side <= 0) return {std::nullopt, piece};

  const Determinant from(cut, edge.from);
  const Determinant to(cut, edge.to);
  const double span = std::abs(from.value) + std::abs(to.value) + orientation_absolute_error;
  const double crossing = std::abs(from.value) / span;
  const double slack = (from.error + to.error) / span + 0x1p-50;

  std::array<std::optional<EdgePiece>, 2> halves;
  if (piece.start <= crossing + slack) {
    halves[from_side > 0 ? 0 : 1].emplace(piece).stop = std::min(piece.stop, crossing + slack);
  }
  if (piece.stop >= crossing - slack) {
    halves[to_side > 0 ? 0 : 1].emplace(piece).start = std::max(piece.start, crossing - slack);
  }
  return halves;
}

PlaneRectangle piece_bounds(const EdgePiece& piece, const Line& edge) {
  const auto error = [](double a, double b) {
    return (std::abs(a) + std::abs(b)) * 0x1p-50 + orientation_absolute_error;
  };
  const double x = error(edge.from.x, edge.to.x);
  const double y = error(edge.from.y, edge.to.y);
  const auto rounded =
      PlaneRectangle::around(Line{point_along(edge, piece.start), point_along(edge, piece.stop)});
  return PlaneRectangle{rounded.min_x - x, rounded.min_y - y, rounded.max_x + x, rounded.max_y + y}
      .within(PlaneRectangle::around(edge));
}

std::vector<Vertex> clip_outline(const std::vector<Vertex>& outline, const HalfPlane& half) {
  std::vector<Vertex> clipped;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Line side{outline[i], outline[(i + 1) % outline.size()]};
    if (half.holds(side.from)) clipped.push_back(side.from);
    if (half.holds(side.from) == half.holds(side.to)) continue;
    const double from = std::abs(Determinant(half.cut, side.from).value);
    const double to = std::abs(Determinant(half.cut, side.to).value);
    // From the nearer end, whose digits a far one would swamp.
    const double share = from + to > 0 ? std::min(from, to) / (from + to) : 0.5;
    clipped.push_back(point_along(from < to ? side : Line{side.to, side.from}, share));
  }
  return clipped;
}

/// The weights are uneven so that the point is seldom in line with those of a regular grid.
Vertex point_inside(const std::vector<Vertex>& outline) {
  Vertex mean = outline.front();
  for (std::size_t i = 1; i < outline.size(); ++i) {
    mean = point_along({mean, outline[i]}, 1 / (static_cast<double>(i) + 1.2345678));
  }
  return mean;
}

class PartitionBuilder {
 public:
  explicit PartitionBuilder(EdgePartition& partition) : partition_(partition) {}

  void build() {
    OpenCell plane;
    auto bounds = PlaneRectangle::empty();
    plane.pieces.reserve(partition_.edges.size());
    for (const PolygonEdge& edge : partition_.edges) {
      bounds = bounds.with(PlaneRectangle::around(edge.line));
      plane.pieces.push_back({{.edge = static_cast<std::uint32_t>(plane.pieces.size()),
                               .ring_admits_reference = edge.of_hole}});
    }
    if (!bounds.is_empty()) {
      // Nudged, the greatest corner is outside every ring.
      plane.reference = {bounds.max_x, bounds.max_y};
      plane.outline = outline_around(bounds);
      move_reference(plane, point_inside(plane.outline));
    }
    partition_.cells.emplace_back();
    build_cell(0, std::move(plane), listings_per_edge * partition_.edges.size());
  }

 private:
  /// With a margin, so that a flat polygon's outline has an inside too.
  static std::vector<Vertex> outline_around(const PlaneRectangle& bounds) {
    const double margin = std::max(bounds.max_x - bounds.min_x, bounds.max_y - bounds.min_y) / 16;
    return {{bounds.min_x - margin, bounds.min_y - margin},
            {bounds.max_x + margin, bounds.min_y - margin},
            {bounds.max_x + margin, bounds.max_y + margin},
            {bounds.min_x - margin, bounds.max_y + margin}};
  }

  [[nodiscard]] const Line& line_of(const CellEdge& piece) const {
    return partition_.edges[piece.edge].line;
  }

  /// Calls `visit` with each run of pieces that belong to one ring, or to one part.
  template <class Visit>
  void for_each_run(std::span<EdgePiece> pieces, std::uint32_t PolygonEdge::*owner,
                    const Visit& visit) const {
    const auto owner_of = [&](std::size_t i) { return partition_.edges[pieces[i].edge].*owner; };
    for (std::size_t begin = 0, end = 0; begin < pieces.size(); begin = end) {
      while (end < pieces.size() && owner_of(end) == owner_of(begin)) ++end;
      visit(pieces.subspan(begin, end - begin));
    }
  }

  /// Lists at most `budget` edges in the final cells below. Returns what is left of that.
  // NOLINTNEXTLINE(misc-no-recursion): at most `max_cut_depth` deep.
  std::size_t build_cell(std::uint32_t number, OpenCell cell, std::size_t budget) {
    std::optional<Halves> halves = cut_in_two(cell, budget);
    if (!halves) {
      finish_cell(partition_.cells[number], cell);
      return budget - cell.pieces.size();
    }
    cell = {};
    const auto left = static_cast<std::uint32_t>(partition_.cells.size());
    partition_.cells.resize(left + 2);

    // The smaller half goes first, so that the larger can have what it does not need.
    std::size_t waiting = halves->listings();
    const bool left_first = halves->left.pieces.size() <= halves->right.pieces.size();
    for (const bool is_left_half : {left_first, !left_first}) {
      OpenCell& half = is_left_half ? halves->left : halves->right;
      const std::size_t share = budget * half.pieces.size() / waiting;
      waiting -= half.pieces.size();
      budget -= share;
      path_.push_back({halves->cut, is_left_half});
      budget += build_cell(is_left_half ? left : left + 1, std::move(half), share);
      path_.pop_back();
    }
    PartitionCell& built = partition_.cells[number];
    built.edge_bounds =
        partition_.cells[left].edge_bounds.with(partition_.cells[left + 1].edge_bounds);
    built.cut = halves->cut;
    built.left = left;
    return budget;
  }

  std::optional<Halves> cut_in_two(const OpenCell& cell, std::size_t budget) {
    const std::size_t size = cell.pieces.size();
    if (size <= final_cell_edges || path_.size() >= max_cut_depth) return std::nullopt;
    for (const Line& cut : ranked_cuts(cell.pieces)) {
      std::optional<OpenCell> left = half_of(cell, {cut, true});
      std::optional<OpenCell> right = left ? half_of(cell, {cut, false}) : std::nullopt;
      if (!left || !right) continue;
      Halves halves{cut, std::move(*left), std::move(*right)};
      if (halves.listings() > budget) break;
      if (halves.left.pieces.size() < size || halves.right.pieces.size() < size) return halves;
    }
    return std::nullopt;
  }

  void finish_cell(PartitionCell& built, const OpenCell& cell) {
    built.edge_bounds = PlaneRectangle::empty();
    built.reference = cell.reference;
    built.is_covered = cell.is_covered;
    built.begin = static_cast<std::uint32_t>(partition_.cell_edges.size());
    for (const EdgePiece& piece : cell.pieces) {
      built.edge_bounds = built.edge_bounds.with(piece_bounds(piece, line_of(piece)));
      partition_.cell_edges.push_back(static_cast<const CellEdge&>(piece));
      partition_.cell_edges.back().reference_is_left = is_left(line_of(piece), cell.reference);
    }
    built.end = static_cast<std::uint32_t>(partition_.cell_edges.size());
  }

  /// The medians of both axes and the lines of some long pieces, best first on a sample.
  std::vector<Line> ranked_cuts(const std::vector<EdgePiece>& pieces) {
    const std::size_t sample_size =
        pieces.size() > 256 ? 128 : std::min<std::size_t>(pieces.size(), 16);
    std::vector<EdgePiece> sample;
    std::vector<Vertex> middles;
    for (std::size_t i = 0; i < sample_size; ++i) {
      sample.push_back(pieces[(i * pieces.size() + random_() % pieces.size()) / sample_size]);
      middles.push_back(middle_of(sample.back()));
    }
    const auto median = [&](double Vertex::*axis) {
      const auto middle = middles.begin() + std::ssize(middles) / 2;
      std::ranges::nth_element(middles, middle, {}, axis);
      return (*middle).*axis;
    };
    const double x = median(&Vertex::x);
    const double y = median(&Vertex::y);

    std::vector<std::pair<std::size_t, Line>> candidates;
    const auto consider = [&](const Line& cut) { candidates.emplace_back(cost(sample, cut), cut); };
    consider({{x, 0}, {x, 1}});
    consider({{0, y}, {1, y}});
    for (std::size_t i = 0; i < std::clamp<std::size_t>(pieces.size() / 6, 3, 12); ++i) {
      const EdgePiece& a = sample[random_() % sample_size];
      const EdgePiece& b = sample[random_() % sample_size];
      consider(line_of(length(a) > length(b) ? a : b));
    }
    std::ranges::stable_sort(candidates, {}, &std::pair<std::size_t, Line>::first);
    std::vector<Line> cuts;
    cuts.reserve(candidates.size());
    for (const auto& candidate : candidates) cuts.push_back(candidate.second);
    return cuts;
  }

  [[nodiscard]] Vertex middle_of(const EdgePiece& piece) const {
    return point_along(line_of(piece), (piece.start + piece.stop) / 2);
  }

  [[nodiscard]] double length(const EdgePiece& piece) const {
    const auto& [from, to] = line_of(piece);
    return (std::abs(to.x - from.x) + std::abs(to.y - from.y)) * (piece.stop - piece.start);
  }

  /// Least for even halves that share few edges.
  [[nodiscard]] std::size_t cost(const std::vector<EdgePiece>& sample, const Line& cut) const {
    std::size_t left = 0;
    std::size_t right = 0;
    for (const EdgePiece& piece : sample) {
      const auto halves = cut_piece(piece, line_of(piece), cut);
      left += halves[0] ? 1 : 0;
      right += halves[1] ? 1 : 0;
    }
    return left * left + right * right;
  }

  /// Nothing if the half is too thin to find a reference point in.
  [[nodiscard]] std::optional<OpenCell> half_of(const OpenCell& whole,
                                                const HalfPlane& half) const {
    OpenCell cell = whole;
    cell.outline = clip_outline(whole.outline, half);
    if (!half.holds(cell.reference)) {
      const auto suggests_reference = [&] {
        if (cell.outline.empty()) return false;
        const Vertex point = point_inside(cell.outline);
        const auto holds = [&](const HalfPlane& side) { return side.holds(point); };
        return holds(half) && std::ranges::all_of(path_, holds);
      };
      if (!suggests_reference()) cell.outline = outline_near_pieces(whole, half);
      if (!suggests_reference()) return std::nullopt;
      move_reference(cell, point_inside(cell.outline));
    }
    keep_pieces_in(cell, half);
    return cell;
  }

  /// A fresh outline, for when the corners of the old one were too far off to round well.
  [[nodiscard]] std::vector<Vertex> outline_near_pieces(const OpenCell& whole,
                                                        const HalfPlane& half) const {
    const Line between{middle_of(whole.pieces[whole.pieces.size() / 4]),
                       middle_of(whole.pieces[whole.pieces.size() * 3 / 4])};
    std::vector<Vertex> outline = outline_around(PlaneRectangle::around(between));
    for (const HalfPlane& side : path_) outline = clip_outline(outline, side);
    return clip_outline(outline, half);
  }

  void move_reference(OpenCell& cell, Vertex reference) const {
    const Line path{cell.reference, reference};
    for_each_run(cell.pieces, &PolygonEdge::ring, [&](std::span<EdgePiece> ring) {
      bool admits = ring.front().ring_admits_reference;
      for (const EdgePiece& piece : ring) {
        const Line& edge = line_of(piece);
        admits ^= straddles(edge, path) && is_left(edge, path.from) != is_left(edge, path.to);
      }
      for (EdgePiece& piece : ring) piece.ring_admits_reference = admits;
    });
    cell.reference = reference;
  }

  /// A ring or a part that loses its last piece says the same of the whole cell as of its
  /// reference point. That verdict is kept in its place.
  void keep_pieces_in(OpenCell& cell, const HalfPlane& half) const {
    std::vector<EdgePiece> kept;
    kept.reserve(cell.pieces.size());
    for_each_run(cell.pieces, &PolygonEdge::part, [&](std::span<EdgePiece> part) {
      const std::size_t part_begin = kept.size();
      bool is_excluded = part.front().part_is_excluded;
      for_each_run(part, &PolygonEdge::ring, [&](std::span<EdgePiece> ring) {
        const std::size_t ring_begin = kept.size();
        for (const EdgePiece& piece : ring) {
          const auto rest = cut_piece(piece, line_of(piece), half.cut)[half.left ? 0 : 1];
          if (rest) kept.push_back(*rest);
        }
        is_excluded |= kept.size() == ring_begin && !ring.front().ring_admits_reference;
      });
      cell.is_covered |= kept.size() == part_begin && !is_excluded;
      for (EdgePiece& piece : std::span(kept).subspan(part_begin)) {
        piece.part_is_excluded = is_excluded;
      }
    });
    cell.pieces = std::move(kept);
  }

  EdgePartition& partition_;
  std::vector<HalfPlane> path_;  ///< The cell being built is their intersection.
  std::minstd_rand random_;      // NOLINT(cert-msc32-c,cert-msc51-cpp): meant to repeat.
};

}  // namespace

EdgePartition::EdgePartition(std::vector<PolygonEdge> polygon_edges)
    : edges(std::move(polygon_edges)) {
  PartitionBuilder(*this).build();
}

}  // namespace quadrille::detail
