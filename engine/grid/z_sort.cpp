#include "engine/grid/z_sort.hpp"

#include "engine/grid/cell.hpp"
#include "engine/parallel.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <functional>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

namespace quadrille::detail {
namespace {

constexpr std::size_t usual_digit_bits = 12;

/// For a square around the origin, of which the rows take only a part.
constexpr std::size_t max_digit_bits = 14;
constexpr std::size_t max_digits = std::size_t{1} << max_digit_bits;

/// Rows of up to this many bytes are distributed through a copy, which is faster while in the
/// cache.
constexpr std::size_t most_copied_bytes = std::size_t{3} << 20;

/// Numbers, in Z-order, the cells of a square that is 2^levels of them wide.
class Digits {
 public:
  /// `centered` is for a square around the origin, rather than a cell.
  Digits(std::size_t dimensions, int fine_exponent, std::size_t levels, bool centered)
      : side_(grid::power_of_two(fine_exponent)),
        scale_(grid::power_of_two(-fine_exponent)),
        mask_((std::size_t{1} << levels) - 1),
        count_(std::size_t{1} << (levels * dimensions)) {
    for (std::size_t number = 0; number <= mask_; ++number) {
      std::size_t bits = 0;
      for (std::size_t bit = 0; bit < levels; ++bit)
        bits |= (number >> bit & 1) << (bit * dimensions);
      spread_[centered ? number ^ (mask_ + 1) / 2 : number] = bits;
    }
  }

  [[nodiscard]] std::size_t count() const { return count_; }

  /// Scaling by a power of two is exact but for underflow, which the comparison corrects too.
  [[nodiscard]] std::size_t add_axis(std::size_t digit, double x) const {
    const auto truncated = static_cast<std::int64_t>(x * scale_);
    const std::int64_t number = truncated - (x < static_cast<double>(truncated) * side_ ? 1 : 0);
    return digit << 1 | spread_[static_cast<std::size_t>(number) & mask_];
  }

 private:
  double side_;
  double scale_;
  std::size_t mask_;
  std::size_t count_;
  std::array<std::size_t, std::size_t{1} << (max_digit_bits / 2)> spread_{};
};

/// Calls `measure(begin, end)` for one share of `size` items on each thread.
template <class Measure>
auto measure_shares(std::size_t size, unsigned threads, Measure measure) {
  std::vector<decltype(measure(0, 0))> results(threads);
  parallel_for(threads, threads, [&](std::size_t share) {
    results[share] = measure(size * share / threads, size * (share + 1) / threads);
  });
  return results;
}

template <class Item, class DigitOf>
void distribute_by_copy(std::span<Item> items, std::size_t digits, DigitOf digit_of) {
  const auto copy = std::make_unique_for_overwrite<Item[]>(items.size());
  const auto digit_at = std::make_unique_for_overwrite<std::uint16_t[]>(items.size());
  std::array<std::uint32_t, max_digits> next;
  std::fill_n(next.begin(), digits, 0);
  for (std::size_t i = 0; i < items.size(); ++i) {
    copy[i] = items[i];
    ++next[digit_at[i] = static_cast<std::uint16_t>(digit_of(items[i]))];
  }
  std::exclusive_scan(next.begin(), next.begin() + digits, next.begin(), 0U);
  for (std::size_t i = 0; i < items.size(); ++i) items[next[digit_at[i]]++] = copy[i];
}

/// The American flag sort's pass. Each round sweeps the unplaced rows and swaps every one to its
/// place, rather than following cycles, so that the swaps do not wait for one another.
template <class Item, class DigitOf>
void distribute(std::span<Item> items, std::size_t digits, unsigned threads, DigitOf digit_of) {
  if (items.size_bytes() <= most_copied_bytes) return distribute_by_copy(items, digits, digit_of);
  const auto shares =
      measure_shares(items.size(), threads, [&](std::size_t begin, std::size_t end) {
        std::vector<std::size_t> counts(digits);
        for (const Item& item : items.subspan(begin, end - begin)) ++counts[digit_of(item)];
        return counts;
      });
  std::vector<std::size_t> next(digits);
  std::vector<std::size_t> end(digits);
  std::vector<std::uint16_t> unfinished(digits);
  for (const std::vector<std::size_t>& counts : shares) {
    std::ranges::transform(end, counts, end.begin(), std::plus());
  }

  std::size_t remaining = 0;
  for (std::size_t digit = 0, start = 0; digit < digits; ++digit) {
    next[digit] = start;
    if (end[digit] != 0) unfinished[remaining++] = static_cast<std::uint16_t>(digit);
    start = end[digit] += start;
  }
  while (remaining > 1) {
    std::size_t kept = 0;
    for (const std::uint16_t digit : std::span(unfinished.data(), remaining)) {
      for (std::size_t i = next[digit], stop = end[digit]; i < stop; ++i) {
        const Item item = items[i];
        Item* place = &items[next[digit_of(item)]++];
        __builtin_prefetch(reinterpret_cast<const char*>(place) + 128, 1);
        items[i] = *place;
        *place = item;
      }
      if (next[digit] != end[digit]) unfinished[kept++] = digit;
    }
    remaining = kept;
  }
}

Summary extent_of(const Layout& layout, Rows rows, std::size_t step) {
  if (step == 1 && !layout.boxes) return summarize(layout, rows);
  Summary extent;
  for (std::size_t i = 0; i < rows.size(); i += step) {
    for (std::size_t axis = 0; axis < layout.dimensions; ++axis) {
      const double x = layout.position(rows[i].data(), axis);
      extent.widen(axis, x, x);
    }
  }
  return extent;
}

}  // namespace

std::optional<int> z_distribute(const Layout& layout, Rows rows, int cell_exponent,
                                unsigned threads) {
  const auto spanned = [&](const Summary& extent) {
    return first_difference(layout.dimensions, extent.min.data(), extent.max.data()).exponent;
  };
  // A sample usually shows that the rows spread over their cell, and saves a pass to measure them.
  int exponent = cell_exponent;
  Summary extent = extent_of(layout, rows, rows.size() / 8 + 1);
  if (exponent >= grid::side_exponent || spanned(extent) < exponent - 1) {
    for (const Summary& share : measure_shares(rows.size(), threads, [&](auto begin, auto end) {
           return extent_of(layout, rows.slice(begin, end), 1);
         })) {
      for (std::size_t axis = 0; axis < layout.dimensions; ++axis) {
        extent.widen(axis, share.min[axis], share.max[axis]);
      }
    }
    exponent = spanned(extent);
  }
  double reach = 0;
  for (std::size_t axis = 0; axis < layout.dimensions; ++axis) {
    reach = std::max({reach, -extent.min[axis], extent.max[axis]});
  }
  const bool centered = exponent == grid::top_exponent;
  if (centered) exponent = std::ilogb(reach) + 2;

  // No finer than the leaves will need.
  const auto wanted_bits =
      static_cast<std::size_t>(std::bit_width(rows.size() / layout.capacity)) + 4;
  const std::size_t levels = std::max<std::size_t>(
      std::min(wanted_bits, centered ? max_digit_bits : usual_digit_bits) / layout.dimensions, 1);
  const int fine_exponent = exponent - static_cast<int>(levels);
  if (fine_exponent < -1000 || reach >= grid::power_of_two(fine_exponent + 61)) return std::nullopt;
  const Digits digits(layout.dimensions, fine_exponent, levels, centered);

  rows.typed([&]<std::size_t Stride>(std::span<std::array<double, Stride>> items) {
    if (layout.boxes) {
      distribute(items, digits.count(), threads, [&](const auto& box) {
        std::size_t digit = 0;
        for (std::size_t axis = 0; axis < Stride / 2; ++axis) {
          digit = digits.add_axis(digit, layout.position(box.data(), axis));
        }
        return digit;
      });
    } else {
      distribute(items, digits.count(), threads, [&](const auto& point) {
        std::size_t digit = 0;
        for (std::size_t axis = 0; axis < Stride - 1; ++axis) {
          digit = digits.add_axis(digit, point[axis]);
        }
        return digit;
      });
    }
  });
  return fine_exponent;
}

void z_sort(const Layout& layout, Rows rows) {
  // Rare enough that seven inlined copies of the comparison would not pay.
  const std::function<bool(Row, Row)> precedes = [&](Row a, Row b) {
    return precedes_in_z_order(layout.dimensions, layout.position(a).data(),
                               layout.position(b).data());
  };
  rows.typed([&](auto items) {
    std::sort(items.begin(), items.end(),
              [&](const auto& a, const auto& b) { return precedes(a, b); });
  });
}

}  // namespace quadrille::detail
