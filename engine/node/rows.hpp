// Records in memory, as rows of words: the coordinates, then the bits of the id.
#pragma once

#include <quadrille/geometry.hpp>
#include <quadrille/results.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <span>
#include <vector>

namespace quadrille::detail {

inline constexpr std::size_t max_stride = max_dimensions + 1;

using Row = std::span<const double>;
using RowBuffer = std::array<double, max_stride>;
using Position = std::array<double, max_dimensions>;

inline Id id_of(Row row) { return std::bit_cast<Id>(row.back()); }
inline double id_word(Id id) { return std::bit_cast<double>(id); }

/// Someone else's rows, which algorithms may reorder.
class Rows {
 public:
  Rows() = default;
  Rows(double* words, std::size_t size, std::size_t stride)
      : words_(words), size_(size), stride_(stride) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::span<double> words() const { return {words_, size_ * stride_}; }
  Row operator[](std::size_t i) const { return {words_ + i * stride_, stride_}; }
  [[nodiscard]] Row front() const { return (*this)[0]; }
  [[nodiscard]] Row back() const { return (*this)[size_ - 1]; }

  [[nodiscard]] Rows slice(std::size_t begin, std::size_t end) const {
    return {words_ + begin * stride_, end - begin, stride_};
  }

  /// The number of leading rows that satisfy `before`, which no later row may.
  template <class Predicate>
  [[nodiscard]] std::size_t partition_point(Predicate before) const {
    std::size_t low = 0;
    for (std::size_t high = size_; low < high;) {
      const std::size_t middle = low + (high - low) / 2;
      if (before((*this)[middle])) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /// Calls `work` with the rows as a span of arrays, which standard algorithms can move about.
  template <class Work, std::size_t Stride = 3>
  decltype(auto) typed(Work&& work) const {
    if constexpr (Stride < max_stride) {
      if (stride_ != Stride) return typed<Work, Stride + 1>(std::forward<Work>(work));
    }
    return work(std::span(reinterpret_cast<std::array<double, Stride>*>(words_), size_));
  }

 private:
  double* words_ = nullptr;
  std::size_t size_ = 0;
  std::size_t stride_ = 0;
};

/// Rows of its own, in the order that they were added.
class Bucket {
 public:
  explicit Bucket(std::size_t stride) : stride_(stride) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  Row operator[](std::size_t i) const { return {words_.data() + i * stride_, stride_}; }
  Rows rows() { return {words_.data(), size_, stride_}; }

  void append(Row row) {
    words_.insert(words_.end(), row.begin(), row.end());
    ++size_;
  }
  void append(Rows rows) {
    words_.insert(words_.end(), rows.words().begin(), rows.words().end());
    size_ += rows.size();
  }

  /// Appends `count` rows for the caller to fill in.
  double* extend(std::size_t count) {
    size_ += count;
    words_.resize(size_ * stride_);
    return words_.data() + (size_ - count) * stride_;
  }

  void erase(std::size_t begin, std::size_t end) {
    words_.erase(words_.begin() + static_cast<std::ptrdiff_t>(begin * stride_),
                 words_.begin() + static_cast<std::ptrdiff_t>(end * stride_));
    size_ -= end - begin;
  }
  void clear() { erase(0, size_); }

 private:
  std::vector<double> words_;
  std::size_t size_ = 0;
  std::size_t stride_;
};

}  // namespace quadrille::detail
