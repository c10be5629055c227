#include "engine/grid/z_sort.hpp"

#include "engine/grid/cell.hpp"

#include <array>
#include <bit>
#include <functional>
#include <utility>

namespace quadrille::detail {
namespace {

constexpr std::size_t max_digit_bits = 10;
constexpr std::size_t max_digits = std::size_t{1} << max_digit_bits;

/// Numbers the cells `levels` below a given one, in Z-order.
class Digits {
 public:
  Digits(std::size_t dimensions, int exponent, std::size_t levels)
      : fine_exponent_(exponent - static_cast<int>(levels)),
        mask_((std::size_t{1} << levels) - 1),
        count_(std::size_t{1} << (levels * dimensions)) {
    for (std::size_t number = 0; number <= mask_; ++number) {
      std::size_t bits = 0;
      for (std::size_t bit = 0; bit < levels; ++bit)
        bits |= (number >> bit & 1) << (bit * dimensions);
      // Above the largest cells, the bit is the sign, which is set in the lower half.
      spread_[number] = exponent == grid::top_exponent ? bits ^ 1 : bits;
    }
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] int fine_exponent() const { return fine_exponent_; }
  [[nodiscard]] std::size_t add_axis(std::size_t digit, double x) const {
    return digit << 1 | spread_[grid::cell_number(x, fine_exponent_) & mask_];
  }

 private:
  int fine_exponent_;
  std::size_t mask_;
  std::size_t count_;
  std::array<std::size_t, std::size_t{1} << (max_digit_bits / 2)> spread_{};
};

/// The American flag sort's pass. Each round sweeps the unplaced rows and swaps every one to its
/// place, rather than following cycles, so that the swaps do not wait for one another.
template <class Item, class DigitOf>
void distribute(std::span<Item> items, std::size_t digits, DigitOf digit_of) {
  std::array<std::size_t, max_digits> next;
  std::array<std::size_t, max_digits> end;
  std::array<std::uint16_t, max_digits> unfinished;
  std::fill_n(end.begin(), digits, 0);
  for (const Item& item : items) ++end[digit_of(item)];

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

}  // namespace

int z_distribute(const Layout& layout, Rows rows, int exponent) {
  // No finer than leaves will need.
  const auto wanted_bits =
      static_cast<std::size_t>(std::bit_width(rows.size() / layout.capacity)) + 3;
  std::size_t levels =
      std::max<std::size_t>(std::min(wanted_bits, max_digit_bits) / layout.dimensions, 1);
  if (exponent == grid::top_exponent) levels = 1;
  const Digits digits(layout.dimensions, exponent, levels);

  rows.typed([&]<std::size_t Stride>(std::span<std::array<double, Stride>> items) {
    if (layout.boxes) {
      distribute(items, digits.count(), [&](const auto& box) {
        std::size_t digit = 0;
        for (std::size_t axis = 0; axis < Stride / 2; ++axis) {
          digit = digits.add_axis(digit, layout.position(box.data(), axis));
        }
        return digit;
      });
    } else {
      distribute(items, digits.count(), [&](const auto& point) {
        std::size_t digit = 0;
        for (std::size_t axis = 0; axis < Stride - 1; ++axis) {
          digit = digits.add_axis(digit, point[axis]);
        }
        return digit;
      });
    }
  });
  return std::max(digits.fine_exponent(), grid::finest_exponent);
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
