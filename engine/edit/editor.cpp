#include "engine/edit/editor.hpp"

#include "engine/edit/leaf_packer.hpp"
#include "engine/edit/node_packer.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace quadrille::detail {

Ref Editor::create_node(Slot slot, const NodeShape& shape) {
  if (draft_nodes_ % nodes_per_chunk == 0) {
    node_chunks_.emplace_back(nodes_per_chunk * layout_.node_size);
  }
  const Ref::Type type = shape.role == Role::pile ? Ref::Type::pile : Ref::Type::branch;
  const Ref ref = Ref::draft(type, draft_nodes_++);
  draft_bytes_ += layout_.node_size;

  const MutableNode fresh = edit(ref);
  for (std::size_t i = 0; i < layout_.slots; ++i) fresh.set_summary(i, Summary());
  std::copy_n(shape.split.begin(), layout_.dimensions, fresh.split());
  fresh.header().role = shape.role;
  fresh.header().axis = static_cast<std::uint8_t>(shape.axis);
  fresh.header().exponent = static_cast<std::int16_t>(shape.exponent);
  fresh.id_prefix() = shape.id_prefix;
  attach(slot, ref);
  if (observer_ != nullptr) observer_->created(ref);
  return ref;
}

void Editor::attach(Slot slot, Ref ref) {
  set_child(slot, ref);
  set_parent(ref, slot);
  mark_stale(slot);
}

void Editor::attach(Slot slot, const Subtree& subtree) {
  set_child(slot, subtree.ref);
  set_parent(subtree.ref, slot);
  set_summary(slot, subtree.summary);
  if (!slot.is_root()) mark_stale(node(slot.node).parent());
  has_stored_leaves_ = true;
}

void Editor::release_node(Ref ref) {
  if (observer_ != nullptr) observer_->released(ref);
  std::memset(edit(ref).bytes(), 0, layout_.node_size);
  if (!ref.is_draft()) {
    --pages_.write(ref.page()).trailer.items;
    thinned_.insert(ref.page());
  }
}

Bucket& Editor::open_leaf(Slot slot) {
  const Ref old = child(slot);
  mark_stale(slot);
  const std::size_t row_bytes = 12 * layout_.stride();  // Vectors are two thirds full.
  draft_bytes_ += row_bytes;
  if (old.is_draft()) return draft_leaves_[old.serial()].bucket;

  Bucket bucket(layout_.stride());
  if (old.is_leaf()) {
    read_leaf(old, bucket);
    release_leaf(old);
  }
  draft_bytes_ += sizeof(DraftLeaf) + bucket.size() * row_bytes;
  set_child(slot, Ref::draft(Ref::Type::leaf, draft_leaves_.size()));
  return draft_leaves_.emplace_back(DraftLeaf{std::move(bucket), slot, old.page()}).bucket;
}

void Editor::set_leaf(Slot slot, Bucket records) {
  if (child(slot).is_node()) take(slot);
  draft_bytes_ += records.rows().words().size_bytes();
  open_leaf(slot) = std::move(records);
}

std::size_t Editor::leaf_size(Ref ref) {
  return ref.is_draft() ? draft_leaves_[ref.serial()].bucket.size() : ref.records();
}

void Editor::read_leaf(Ref ref, Bucket& bucket) {
  if (ref.is_draft()) {
    bucket.append(draft_leaves_[ref.serial()].bucket.rows());
  } else {
    stored_leaf(ref).append_to(bucket);
  }
}

Bucket Editor::take(Slot slot) {
  Bucket bucket(layout_.stride());
  std::vector<Ref> stack{child(slot)};
  attach(slot, Ref());
  while (!stack.empty()) {
    const Ref ref = stack.back();
    stack.pop_back();
    if (ref.is_leaf()) {
      read_leaf(ref, bucket);
      release_leaf(ref);
    } else if (ref.is_node()) {
      const auto children = node(ref).children();
      stack.insert(stack.end(), children.begin(), children.end());
      release_node(ref);
    }
  }
  return bucket;
}

void Editor::refresh() {
  // Stale slots form a tree that includes the root. Parent links stand in for a stack.
  for (; stale_roots_ != 0; stale_roots_ &= stale_roots_ - 1) {
    Slot slot = Slot::root(static_cast<std::size_t>(std::countr_zero(stale_roots_)));
    if (slot.index >= roots_.size()) continue;
    while (true) {
      const Ref ref = child(slot);
      if (ref.is_node() && node(ref).header().stale != 0) {
        std::uint16_t& stale = edit(ref).header().stale;
        slot = {ref, static_cast<std::size_t>(std::countr_zero(stale))};
        stale &= static_cast<std::uint16_t>(stale - 1);
        continue;
      }
      set_summary(slot, summarize_child(ref));
      if (slot.is_root()) break;
      slot = node(slot.node).parent();
    }
  }
}

void Editor::settle() {
  refresh();
  NodePacker(*this).run();  // First, so that leaves are written with their parents' final places.
  LeafPacker(*this).run();
  node_chunks_.clear();
  draft_nodes_ = 0;
  draft_leaves_.clear();
  draft_bytes_ = 0;
  vacated_.clear();
  thinned_.clear();
  has_stored_leaves_ = !roots_[0].ref.is_empty();
}

void Editor::set_child(Slot slot, Ref ref) {
  (slot.is_root() ? roots_[slot.index].ref : edit(slot.node).child(slot.index)) = ref;
}

void Editor::set_parent(Ref ref, Slot slot) {
  if (ref.is_node()) {
    edit(ref).set_parent(slot);
  } else if (ref.is_draft()) {
    draft_leaves_[ref.serial()].parent = slot;
  } else if (ref.is_leaf() && !slot.node.is_draft()) {
    // Under a draft, a stored leaf learns of its parent when that moves to a page.
    pages_.write(ref.page()).at<LeafHeader>(ref.offset())->set_parent(slot);
  }
}

void Editor::set_summary(Slot slot, const Summary& summary) {
  if (slot.is_root()) {
    roots_[slot.index].summary = summary;
  } else {
    edit(slot.node).set_summary(slot.index, summary);
  }
}

void Editor::mark_stale(Slot slot) {
  while (!slot.is_root()) {
    const MutableNode parent = edit(slot.node);
    const bool was_stale = parent.header().stale != 0;
    parent.header().stale |= static_cast<std::uint16_t>(1U << slot.index);
    if (was_stale) return;
    slot = parent.parent();
  }
  stale_roots_ |= std::uint64_t{1} << slot.index;
}

Summary Editor::summarize_child(Ref ref) {
  if (ref.is_empty()) return {};
  if (ref.is_node()) return node(ref).total();
  if (ref.is_draft()) return summarize(layout_, draft_leaves_[ref.serial()].bucket.rows());
  Bucket bucket(layout_.stride());
  read_leaf(ref, bucket);
  return summarize(layout_, bucket.rows());
}

void Editor::release_leaf(Ref ref) {
  if (ref.is_draft()) {
    DraftLeaf& draft = draft_leaves_[ref.serial()];
    draft.live = false;
    draft.bucket = Bucket(layout_.stride());
  } else {
    vacated_[ref.page()].push_back(ref.offset());
  }
}

void Editor::move_node(Ref from, PageNumber page, std::size_t offset) {
  const Ref to = Ref::node(from.type(), page, offset);
  const MutableNode moved = edit(to);
  std::memcpy(moved.bytes(), node(from).bytes(), layout_.node_size);
  ++pages_.write(page).trailer.items;

  set_child(moved.parent(), to);
  for (std::size_t slot = 0; slot < layout_.slots; ++slot)
    set_parent(moved.child(slot), {to, slot});
  if (observer_ != nullptr) observer_->moved(from, to);
}

PageNumber Editor::neighbor_page(Slot slot, std::span<const PageNumber> excluded) {
  // Breadth first, along child and parent links.
  constexpr std::size_t most_nodes = 48;
  std::vector<Ref> seen;
  const auto meet = [&](Ref ref) {
    if (ref.is_node() && std::ranges::find(seen, ref) == seen.end()) seen.push_back(ref);
  };
  meet(slot.node);
  for (std::size_t next = 0; next < std::min(seen.size(), most_nodes); ++next) {
    const Node current = node(seen[next]);
    for (const Ref ref : current.children()) {
      meet(ref);
      if (!ref.is_leaf()) continue;
      const PageNumber page = ref.is_draft() ? draft_leaves_[ref.serial()].home : ref.page();
      if (page != PageNumber::none && std::ranges::find(excluded, page) == excluded.end()) {
        return page;
      }
    }
    meet(current.header().parent);
  }
  return PageNumber::none;
}

}  // namespace quadrille::detail
