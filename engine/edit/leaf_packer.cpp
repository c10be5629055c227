#include "engine/edit/leaf_packer.hpp"

#include "engine/edit/page_filler.hpp"
#include "engine/grid/cell.hpp"

#include <algorithm>
#include <cstring>

namespace quadrille::detail {

void LeafPacker::run() {
  assign_homes();
  // The homeless come last, when the neighbours that they might join are in place.
  while (!pending_.empty()) {
    Group group;
    absorb(group, pending_.rbegin()->first);
    while (wants_neighbor(group)) {
      const PageNumber neighbor = editor_.neighbor_page(group.members[0].parent, group.pages);
      if (neighbor == PageNumber::none) break;
      absorb(group, neighbor);
    }
    write(group);
  }
}

void LeafPacker::assign_homes() {
  for (const auto& [page, offsets] : editor_.vacated_) pending_.try_emplace(page);

  // New leaves that were made one after another under related nodes, as a split or a build makes
  // them, share the home of the first. Long runs fill pages of their own, wherever they start.
  const auto are_close = [&](Ref a, Ref b) {
    if (a.is_empty() || b.is_empty()) return false;
    return a.page() == b.page() || editor_.node(a).header().parent.page() == b.page() ||
           editor_.node(b).header().parent.page() == a.page();
  };
  const Editor::DraftLeaf* previous = nullptr;
  for (std::size_t serial = 0; serial < editor_.draft_leaves_.size(); ++serial) {
    Editor::DraftLeaf& draft = editor_.draft_leaves_[serial];
    if (!draft.live) continue;
    if (draft.home == PageNumber::none && editor_.has_stored_leaves_) {
      draft.home = previous != nullptr && are_close(previous->parent.node, draft.parent.node)
                       ? previous->home
                       : editor_.neighbor_page(draft.parent, {});
    }
    pending_[draft.home].push_back(serial);
    previous = &draft;
  }
}

void LeafPacker::absorb(Group& group, PageNumber page) {
  if (const auto drafts = pending_.extract(page)) {
    for (const std::size_t serial : drafts.mapped()) add_draft(group, serial);
  }
  if (page == PageNumber::none) return;
  group.pages.push_back(page);
  const auto vacated = editor_.vacated_.extract(page);
  for (const Ref ref : leaves_of(layout_, editor_.pages_.read(page), page)) {
    if (vacated && std::ranges::count(vacated.mapped(), ref.offset()) != 0) continue;
    const Leaf leaf = editor_.stored_leaf(ref);
    RowBuffer first;
    leaf.copy_row(0, first.data());
    group.members.push_back({ref, leaf.header().parent(), leaf.bytes().size(), ref.is_narrow(),
                             position_of(leaf.header().parent(), first)});
    group.bytes += leaf.bytes().size();
  }
}

void LeafPacker::add_draft(Group& group, std::size_t serial) {
  Editor::DraftLeaf& draft = editor_.draft_leaves_[serial];
  const bool narrow = has_narrow_ids(draft.bucket.rows());
  const std::size_t size = layout_.leaf_size(draft.bucket.size(), narrow);
  group.members.push_back({Ref::draft(Ref::Type::leaf, serial), draft.parent, size, narrow,
                           position_of(draft.parent, draft.bucket[0])});
  group.bytes += size;
}

Position LeafPacker::position_of(Slot parent, Row first) {
  if (!layout_.is_raster()) return layout_.position(first);
  if (parent.is_root()) return {};
  // Runs have no coordinates. The cell of the leaf's square that touches the split will do.
  const double* split = editor_.node(parent.node).split();
  return {split[0] - ((parent.index & 2) != 0 ? 0 : 1),
          split[1] - ((parent.index & 1) != 0 ? 0 : 1)};
}

bool LeafPacker::wants_neighbor(const Group& group) {
  const std::size_t needed = PageFiller::pages_for(group.bytes, leaf_area);
  if (needed == 0 || group.pages.size() >= 3) return false;
  // A page that keeps its leaves may sink lower than new ones start, or each change would
  // reshuffle.
  const std::size_t least_percent = needed == group.pages.size() ? 50 : 66;
  return group.bytes * 100 < needed * leaf_area * least_percent;
}

void LeafPacker::write(Group& group) {
  if (group.bytes > leaf_area) {
    std::ranges::stable_sort(group.members, [&](const Member& a, const Member& b) {
      return precedes_in_z_order(layout_.dimensions, a.position.data(), b.position.data());
    });
  }
  // Free the old pages first: their numbers come back, and the store overwrites them in place.
  std::vector<Page> old_pages;
  for (const PageNumber page : group.pages) {
    old_pages.push_back(editor_.pages_.read(page));
    editor_.pages_.free(page);
  }
  PageFiller filler(editor_.pages_, PageType::leaf, editor_.owner_, leaf_area, group.bytes);
  for (const Member& member : group.members) {
    const auto [number, offset] = filler.place(member.size);
    const Ref placed = Ref::leaf(number, offset, editor_.leaf_size(member.ref), member.narrow);
    Page& page = editor_.pages_.write(number);
    if (member.ref.is_draft()) {
      write_leaf(layout_, page, placed, editor_.draft_leaves_[member.ref.serial()].bucket.rows());
    } else {
      const auto from = std::ranges::find(group.pages, member.ref.page()) - group.pages.begin();
      std::memcpy(page.body + offset, old_pages[from].body + member.ref.offset(), member.size);
    }
    page.at<LeafHeader>(offset)->set_parent(member.parent);
    ++page.trailer.items;
    if (placed != member.ref) editor_.set_child(member.parent, placed);
  }
}

}  // namespace quadrille::detail
