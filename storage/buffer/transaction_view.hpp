#pragma once

#include "storage/buffer/buffer_pool.hpp"
#include "storage/write_view.hpp"

#include <memory>

namespace quadrille::storage {

/// Waits for the store's writer, and first clears whatever an unfinished load has left staged.
std::unique_ptr<WriteView> begin_write_view(BufferPool& pool);

}  // namespace quadrille::storage
