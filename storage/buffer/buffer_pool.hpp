#pragma once

#include "storage/buffer/counters.hpp"
#include "storage/buffer/frame_cache.hpp"
#include "storage/store.hpp"

#include <memory>
#include <utility>

namespace quadrille::storage {

/// What all the views of one buffer manager share.
struct BufferPool {
  BufferPool(std::shared_ptr<Store> opened, std::size_t budget)
      : store(std::move(opened)), frames(budget, counters) {}

  EventCounters counters;
  std::shared_ptr<Store> store;
  FrameCache frames;
};

}  // namespace quadrille::storage
