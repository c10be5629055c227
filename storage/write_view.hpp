#pragma once

#include "storage/block.hpp"
#include "storage/page_arena.hpp"
#include "storage/view.hpp"

#include <cstddef>

namespace quadrille::storage {

/// The one write transaction. It rolls back when destroyed, unless committed.
///
/// Changed pages live in frames, which its page table shows to `PageReader`s. Calls that reach the
/// store (`trim`, `put_page`, the block calls and `checkpoint`) end the validity of every page
/// reference, so the engine makes them only between operations.
class WriteView : public View {
 public:
  virtual PageArena& pages() = 0;

  /// Writes dirty frames to the store and drops them, if they exceed `bytes`.
  virtual void trim(std::size_t bytes) = 0;

  /// The buffer budget, of which the engine's own unwritten changes take a share.
  [[nodiscard]] virtual std::size_t budget() const = 0;

  virtual IndexNumber new_index_number() = 0;
  virtual void set_catalog(Bytes catalog) = 0;

  /// Inserts or replaces.
  virtual void put_block(const PackedBlock& block) = 0;
  virtual void erase_block(BlockKey key) = 0;
  virtual void erase_blocks(IndexNumber index) = 0;

  /// Durable on return. The view is finished afterwards, also if this throws.
  virtual void commit() = 0;

  // Staging, for work too large for one transaction of the store.

  /// Must be the view's first change. Returns the fresh number to build under. Until the last
  /// `checkpoint`, only pages allocated since this call and blocks of that index may change.
  virtual IndexNumber begin_staging() = 0;

  /// A page number for `put_page`. Any thread may call this, while the view's own is at work.
  virtual PageNumber reserve_page() = 0;

  /// Stores a reserved page whose checksum is already in its trailer.
  virtual void put_page(PageNumber number, const Page& page) = 0;

  /// Commits what is staged without publishing it, and keeps other writers out. If no `commit`
  /// follows, this view or else the next writer clears it.
  virtual void checkpoint() = 0;

  /// What the store holds in memory since the last checkpoint.
  [[nodiscard]] virtual std::size_t unsynced_bytes() const = 0;
};

}  // namespace quadrille::storage
