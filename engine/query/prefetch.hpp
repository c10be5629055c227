// A query's time goes in cache misses that depend on one another. These let them overlap.
#pragma once

#include "engine/node/node.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace quadrille::detail {

/// The second-level cache can have several times as many misses outstanding as the first.
enum class Cache { second = 2, first = 3 };

/// Always inlined, since GCC drops a call to a function that does nothing but prefetch.
template <Cache Into = Cache::first>
[[gnu::always_inline]] inline void prefetch(const void* start, std::size_t bytes) {
  const auto* first = static_cast<const char*>(start);
  const char* end = first + bytes;
  for (first -= reinterpret_cast<std::uintptr_t>(first) % 64; first < end; first += 64) {
    __builtin_prefetch(first, 0, static_cast<int>(Into));
  }
}

/// For a descent by splits. A node page holds subtrees in preorder, so the nodes that follow the
/// one by which the descent enters it are likely to be its next steps.
class Lookahead {
 public:
  void step(Ref ref, Node node) {
    if (ref.page() == page_) return;
    page_ = ref.page();
    if (++pages_ == 1) return;  // The root's page is in the cache.
    const Layout& layout = node.layout();
    const std::size_t end = std::min(6 * layout.node_size, storage::page_body_size - ref.offset());
    for (std::size_t at = 0; at + layout.node_size <= end; at += layout.node_size) {
      __builtin_prefetch(node.bytes() + at + layout.children_offset() + 8);
      __builtin_prefetch(node.bytes() + at + layout.split_offset() + 8);
      // This far down, the boxes will be wanted too.
      if (pages_ > 3) prefetch<Cache::second>(node.bytes() + at, 128);
    }
  }

 private:
  PageNumber page_ = PageNumber::none;
  std::size_t pages_ = 0;
};

}  // namespace quadrille::detail
