#pragma once

#include "storage/memory.hpp"
#include "storage/page.hpp"

#include <cstddef>
#include <span>

namespace quadrille::storage {

/// A flat array by page number, of pointers that start as null. Making one takes the same time
/// whatever its size: only the parts that are touched ever exist.
template <class Slot>
class PageMap {
 public:
  explicit PageMap(std::size_t size) { grow_to(size); }

  /// May move the slots.
  void grow_to(std::size_t size) {
    memory_.grow_to(size * sizeof(Slot));
    slots_ = {reinterpret_cast<Slot*>(memory_.data()), memory_.size() / sizeof(Slot)};
  }

  [[nodiscard]] bool covers(PageNumber number) const {
    return static_cast<std::size_t>(number) < slots_.size();
  }
  Slot& operator[](PageNumber number) const { return slots_[static_cast<std::size_t>(number)]; }
  [[nodiscard]] std::span<Slot> slots() const { return slots_; }

 private:
  AnonymousMemory memory_{AnonymousMemory::Use::sparse};
  std::span<Slot> slots_;
};

}  // namespace quadrille::storage
