// The tree algorithms' only way to change a tree. It hides pages from them.
#pragma once

#include "engine/node/leaf.hpp"
#include "engine/node/node.hpp"
#include "storage/page_arena.hpp"

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <vector>

namespace quadrille::detail {

/// Whatever points at nodes, besides their parents and children, hears of them here.
class NodeObserver {
 public:
  virtual ~NodeObserver() = default;

  virtual void created(Ref /*node*/) {}

  /// The node is already at `to`. A draft's first move takes it to a page.
  virtual void moved(Ref /*from*/, Ref /*to*/) {}

  /// The node can still be read.
  virtual void released(Ref /*node*/) {}
};

/// New nodes and changed leaves are drafts in memory, and counts and boxes go stale, until `settle`
/// puts everything in pages. Nothing moves before then, so the algorithms can hold references.
class Editor {
 public:
  /// `roots` has one subtree for each layer.
  Editor(const Layout& layout, storage::PageArena& pages, IndexNumber owner,
         std::vector<Subtree>& roots)
      : layout_(layout),
        pages_(pages),
        owner_(owner),
        roots_(roots),
        has_stored_leaves_(!roots[0].ref.is_empty()) {}

  void set_observer(NodeObserver* observer) { observer_ = observer; }
  [[nodiscard]] const Layout& layout() const { return layout_; }

  // Nodes.

  Node node(Ref ref) {
    if (ref.is_draft()) return {layout_, draft_node(ref)};
    return {layout_, pages_.read(ref.page()).body + ref.offset()};
  }
  MutableNode edit(Ref ref) {
    if (ref.is_draft()) return {layout_, draft_node(ref)};
    return {layout_, pages_.write(ref.page()).body + ref.offset()};
  }
  Ref child(Slot slot) {
    return slot.is_root() ? roots_[slot.index].ref : node(slot.node).child(slot.index);
  }

  /// Puts a childless node in `slot`. What was there must be attached elsewhere or released.
  Ref create_node(Slot slot, const NodeShape& shape);

  /// Makes `ref`, which may be empty, the child in `slot`.
  void attach(Slot slot, Ref ref);

  /// The same for a subtree whose summary is known.
  void attach(Slot slot, const Subtree& subtree);

  /// Frees one node, whose children must be attached elsewhere or released.
  void release_node(Ref ref);

  // Leaves.

  /// The records of the leaf in `slot`, to change at will. An empty slot gets a new leaf. One that
  /// ends up empty or over capacity must be taken.
  Bucket& open_leaf(Slot slot);
  std::size_t leaf_size(Ref ref);

  /// Frees all that is below `slot`, and puts a leaf of these records there.
  void set_leaf(Slot slot, Bucket records);

  /// Appends a leaf's records to `bucket`.
  void read_leaf(Ref ref, Bucket& bucket);

  /// Empties `slot`, frees all that was below it, and returns the records: pivots' before others.
  Bucket take(Slot slot);

  // Settling.

  /// Brings every count and box up to date, at a cost that follows the number that are stale.
  void refresh();

  /// Of the child in `slot`, as of the last `refresh`.
  Summary summary(Slot slot) {
    return slot.is_root() ? roots_[slot.index].summary : node(slot.node).summary(slot.index);
  }

  /// Refreshes, and moves every draft to a page. References held until now are void.
  void settle();

  /// Roughly what the drafts take.
  [[nodiscard]] std::size_t draft_bytes() const { return draft_bytes_; }

  [[noreturn]] void damaged(Ref ref, std::string_view what) const {
    pages_.damaged(ref.is_draft() ? PageNumber::none : ref.page(), what);
  }

 private:
  friend class LeafPacker;
  friend class NodePacker;

  struct DraftLeaf {
    Bucket bucket;
    Slot parent;
    PageNumber home;  ///< The page of its neighbours, if it has any that are stored.
    bool live = true;
  };

  static constexpr std::size_t nodes_per_chunk = 64;

  std::byte* draft_node(Ref ref) {
    return node_chunks_[ref.serial() / nodes_per_chunk].data() +
           ref.serial() % nodes_per_chunk * layout_.node_size;
  }
  Leaf stored_leaf(Ref ref) { return {layout_, pages_.read(ref.page()), ref}; }

  void set_child(Slot slot, Ref ref);
  void set_parent(Ref ref, Slot slot);
  void set_summary(Slot slot, const Summary& summary);
  void mark_stale(Slot slot);
  Summary summarize_child(Ref ref);
  void release_leaf(Ref ref);

  /// The one place where a node moves and all that points at it is repaired.
  void move_node(Ref from, PageNumber page, std::size_t offset);

  /// The page of a leaf near `slot`, other than those in `excluded`. `none` if a short search
  /// finds none.
  PageNumber neighbor_page(Slot slot, std::span<const PageNumber> excluded);

  const Layout& layout_;
  storage::PageArena& pages_;
  IndexNumber owner_;
  std::vector<Subtree>& roots_;
  NodeObserver* observer_ = nullptr;
  bool has_stored_leaves_;  ///< If not, new leaves need not look for neighbours.

  std::vector<std::vector<std::byte>> node_chunks_;
  std::size_t draft_nodes_ = 0;
  std::deque<DraftLeaf> draft_leaves_;
  std::size_t draft_bytes_ = 0;
  std::uint64_t stale_roots_ = 0;

  /// For each leaf page, the offsets of the leaves that have left it.
  std::map<PageNumber, std::vector<std::size_t>> vacated_;

  /// Node pages that have lost nodes.
  std::set<PageNumber> thinned_;
};

}  // namespace quadrille::detail
