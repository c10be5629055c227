// Search and count: the one traversal that serves every region and every kind of tree.
#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/node/tree_reader.hpp"
#include "engine/query/region_test.hpp"
#include "engine/query/small_stack.hpp"

#include <cstdint>
#include <vector>

namespace quadrille::detail {

/// Queries wait for memory, not for arithmetic. So this takes nodes in waves and leaves in batches,
/// and asks for all of a wave or batch before it reads any.
class RegionScan {
  static constexpr std::size_t wave_size = 8;
  static constexpr std::size_t batch_size = 24;
  static constexpr std::size_t most_found = batch_size + wave_size * max_slots;

 public:
  static constexpr std::size_t most_batch_ids = most_found * padded_capacity;

  /// `root` may be any subtree of the index.
  RegionScan(const StoredIndex& index, const RegionTest& region, Ref root);
  RegionScan(const StoredIndex& index, const RegionTest& region)
      : RegionScan(index, region, index.descriptor.root()) {}

  [[nodiscard]] bool done() const { return stack_.empty(); }

  /// These take the next batch of leaves. No page is held between calls.
  void append_ids(std::vector<Id>& ids);
  void append_rows(Bucket& rows);

  /// These run to the end. `search` writes from `ids[start]` on, and returns where it stopped; it
  /// grows the vector as needed, but leaves it to the caller to cut it short.
  std::size_t search(std::vector<Id>& ids, std::size_t start);
  std::uint64_t count();

 private:
  enum class Need { counts, ids, rows };

  struct Pending {
    Ref ref;
    bool covered;
  };
  struct Found {
    Leaf leaf;
    bool covered;
  };

  Ref narrow_down(TreeReader& reader, Ref ref) const;
  template <Need What>
  std::span<const Found> next_leaves(TreeReader& reader);
  void visit(TreeReader& reader, Pending pending);
  std::size_t write_ids(TreeReader& reader, std::vector<Id>& ids, std::size_t end);

  storage::View& view_;
  const Layout& layout_;
  const RegionTest& region_;
  const Kernels& kernels_;
  VisitBudget budget_;
  SmallStack<Pending> stack_;
  SmallStack<Found, most_found> found_;
  std::uint64_t counted_ = 0;
  bool started_ = false;
};

/// The region that holds every record.
const RegionTest& everything();

}  // namespace quadrille::detail
