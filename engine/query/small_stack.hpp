#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <span>

namespace quadrille::detail {

/// A traversal's stack. It allocates only for a deep tree, and can push without a branch.
template <class T, std::size_t InlineSize = 128>
class SmallStack {
 public:
  SmallStack() = default;
  SmallStack(const SmallStack&) = delete;
  SmallStack& operator=(const SmallStack&) = delete;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  const T& operator[](std::size_t i) const { return items_[i]; }
  [[nodiscard]] std::span<const T> items() const { return {items_, size_}; }
  T pop() { return items_[--size_]; }
  void clear() { size_ = 0; }

  /// Must precede up to `more` pushes.
  void make_room(std::size_t more) {
    if (size_ + more <= capacity_) [[likely]]
      return;
    capacity_ = 2 * (size_ + more);
    auto grown = std::make_unique<T[]>(capacity_);
    std::copy_n(items_, size_, grown.get());
    heap_ = std::move(grown);
    items_ = heap_.get();
  }

  void push_if(bool condition, const T& item) {
    items_[size_] = item;
    size_ += condition ? 1 : 0;
  }
  void push(const T& item) { push_if(true, item); }

 private:
  alignas(T) std::array<std::byte, InlineSize * sizeof(T)> inline_;
  std::unique_ptr<T[]> heap_;
  T* items_ = reinterpret_cast<T*>(inline_.data());
  std::size_t size_ = 0;
  std::size_t capacity_ = InlineSize;
};

}  // namespace quadrille::detail
