// Values to bytes and back, at any alignment.
#pragma once

#include "storage/page.hpp"

#include <cstddef>
#include <cstring>
#include <span>
#include <type_traits>

namespace quadrille::storage {

template <class T>
Bytes bytes_of(const T& value) {
  static_assert(std::has_unique_object_representations_v<T>, "padding must not reach a file");
  return std::as_bytes(std::span(&value, 1));
}

/// The caller has made sure that `bytes` is long enough.
template <class T>
T load(Bytes bytes, std::size_t offset = 0) {
  T value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

template <class T>
void store(std::span<std::byte> bytes, std::size_t offset, const T& value) {
  std::memcpy(bytes.data() + offset, &value, sizeof value);
}

}  // namespace quadrille::storage
