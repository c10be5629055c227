#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

namespace quadrille::test {

/// SplitMix64. The standard distributions differ between libraries, so a seed would not travel.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t value = state_ += 0x9e3779b97f4a7c15;
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
    value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
    return value ^ (value >> 31);
  }

  std::size_t below(std::size_t limit) { return bits() % limit; }
  bool one_in(std::size_t odds) { return below(odds) == 0; }

  /// Both ends included.
  int integer(int least, int greatest) {
    return least + static_cast<int>(below(greatest - least + 1));
  }
  double real(double least, double limit) {
    return least + (limit - least) * static_cast<double>(bits() >> 11) * 0x1p-53;
  }
  double sign() { return one_in(2) ? 1 : -1; }

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  template <class T>
  void shuffle(std::vector<T>& values) {
    for (std::size_t i = values.size(); i > 1; --i) std::swap(values[i - 1], values[below(i)]);
  }

 private:
  std::uint64_t state_;
};

}  // namespace quadrille::test
