#include "engine/tree/pivot_choice.hpp"

#include "engine/node/node.hpp"
#include "engine/tree/vtmr.hpp"

#include <algorithm>
#include <optional>

namespace quadrille::detail {
namespace {

/// `std::stable_partition` would borrow as much memory as it is given rows.
template <class Iterator, class Predicate>
Iterator stable_partition_in_place(Iterator begin, Iterator end, Predicate first) {
  constexpr std::ptrdiff_t most_borrowed = 1 << 15;
  if (end - begin <= most_borrowed) return std::stable_partition(begin, end, first);
  const Iterator middle = begin + (end - begin) / 2;
  return std::rotate(stable_partition_in_place(begin, middle, first), middle,
                     stable_partition_in_place(middle, end, first));
}

/// Lomuto's partition without a branch, for predicates that cannot be predicted.
template <class Item, class Predicate>
std::size_t partition_blindly(std::span<Item> items, Predicate first) {
  std::size_t boundary = 0;
  for (Item& place : items) {
    const Item item = place;
    place = items[boundary];
    items[boundary] = item;
    boundary += first(item) ? 1 : 0;
  }
  return boundary;
}

class PivotChooser {
 public:
  PivotChooser(const Layout& layout, Rows rows, std::size_t axis)
      : layout_(layout), rows_(rows), axis_(axis) {}

  [[nodiscard]] Partition partition(const Position& pivot, bool stable) const {
    // Halve by each axis in turn. The pivot's own records end up high on every one.
    Partition result{pivot, {rows_}};
    const std::size_t axes = layout_.is_binary() ? 1 : layout_.dimensions;
    for (std::size_t step = 0; step < axes; ++step) {
      const std::size_t axis = axis_ + step;
      for (std::size_t part = std::size_t{1} << step; part-- > 0;) {
        std::tie(result.parts[2 * part], result.parts[2 * part + 1]) =
            halve(result.parts[part], stable, [&](Row row) { return row[axis] < pivot[axis]; });
      }
    }
    std::tie(result.parts[layout_.fan_out - 1], result.parts[layout_.pivot_slot()]) = halve(
        result.parts[layout_.fan_out - 1], stable,
        [&](Row row) { return row[0] != pivot[0] || !layout_.coincide(row.data(), pivot.data()); });
    return result;
  }

  [[nodiscard]] std::size_t largest(const Partition& partition) const {
    const auto children = std::span(partition.parts).first(layout_.fan_out);
    return std::ranges::max(children, {}, &Rows::size).size();
  }

  /// The median leaves no child more than half, unless ties send too many high. Then the medians of
  /// the other axes, and the records just past each, compete for the smallest largest part.
  [[nodiscard]] Partition at_median() const {
    const Partition first = partition(median_on(axis_), false);
    Position best = first.pivot;
    std::size_t best_largest = largest(first);
    if (best_largest <= rows_.size() / 2) return first;

    const auto consider = [&](const Position& candidate) {
      if (const std::size_t size = largest_at(candidate); size < best_largest) {
        best = candidate;
        best_largest = size;
      }
    };
    for (std::size_t axis = axis_; axis < (layout_.is_binary() ? axis_ + 1 : layout_.dimensions);
         ++axis) {
      const Position median = axis == axis_ ? first.pivot : median_on(axis);
      if (axis != axis_) consider(median);
      if (const auto next = least_beyond(axis, median[axis])) consider(*next);
    }
    return partition(best, false);
  }

 private:
  template <class Predicate>
  static std::pair<Rows, Rows> halve(Rows rows, bool stable, Predicate first) {
    const std::size_t size = rows.typed([&](auto items) {
      if (!stable) return partition_blindly(items, first);
      return static_cast<std::size_t>(stable_partition_in_place(items.begin(), items.end(), first) -
                                      items.begin());
    });
    return {rows.slice(0, size), rows.slice(size, rows.size())};
  }

  /// Ties go by the following axes.
  [[nodiscard]] Position median_on(std::size_t axis) const {
    const auto precedes = [&](Row a, Row b) {
      if (a[axis] != b[axis]) [[likely]]
        return a[axis] < b[axis];
      return std::lexicographical_compare(a.begin(), a.end() - 1, b.begin(), b.end() - 1);
    };
    rows_.typed([&](auto items) {
      std::nth_element(items.begin(), items.begin() + std::ssize(items) / 2, items.end(), precedes);
    });
    return layout_.position(rows_[rows_.size() / 2]);
  }

  [[nodiscard]] std::optional<Position> least_beyond(std::size_t axis, double value) const {
    std::optional<Position> least;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Row row = rows_[i];
      if (row[axis] > value && (!least || row[axis] < (*least)[axis]))
        least = layout_.position(row);
    }
    return least;
  }

  [[nodiscard]] std::size_t largest_at(const Position& pivot) const {
    std::array<std::size_t, max_slots> sizes{};
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (layout_.coincide(rows_[i].data(), pivot.data())) continue;
      ++sizes[child_towards(layout_, pivot.data(), axis_, rows_[i].data())];
    }
    return std::ranges::max(sizes);
  }

  const Layout& layout_;
  Rows rows_;
  std::size_t axis_;
};

}  // namespace

Partition partition_at_pivot(const Layout& layout, Rows rows, std::size_t axis, Balance balance) {
  const PivotChooser chooser(layout, rows, axis);
  if (balance == Balance::none) return chooser.partition(layout.position(rows.front()), true);
  if (balance == Balance::vtmr) {
    const Partition partition = chooser.partition(vtmr_pivot(rows), false);
    if (chooser.largest(partition) * 10 <= rows.size() * 6) return partition;
  }
  return chooser.at_median();
}

}  // namespace quadrille::detail
