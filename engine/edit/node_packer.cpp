#include "engine/edit/node_packer.hpp"

#include "engine/edit/page_filler.hpp"

#include <algorithm>
#include <map>

namespace quadrille::detail {

void NodePacker::run() {
  std::map<PageNumber, std::vector<Ref>> tops_by_home;
  for (std::size_t serial = 0; serial < editor_.draft_nodes_; ++serial) {
    const Node node = editor_.node(Ref::draft(Ref::Type::branch, serial));
    if (node.header().role == Role::unused || node.header().parent.is_draft()) continue;
    const Ref top = editor_.child(node.parent());
    tops_by_home[home_of(top)].push_back(top);
  }
  for (auto& [home, tops] : tops_by_home) {
    if (home == PageNumber::none || !move_into(home, forest(tops, PageNumber::none))) {
      repack(home, std::move(tops));
    }
  }
  for (const PageNumber page : editor_.thinned_) merge_upwards(page);
}

PageNumber NodePacker::home_of(Ref top_draft) {
  const Ref parent = editor_.node(top_draft).header().parent;
  if (!parent.is_empty()) return parent.page();
  // A new root joins the old one.
  for (const Member& member : forest({&top_draft, 1}, PageNumber::none)) {
    for (const Ref child : editor_.node(member.ref).children()) {
      if (child.is_node() && !child.is_draft()) return child.page();
    }
  }
  return PageNumber::none;
}

std::vector<Ref> NodePacker::nodes_in(PageNumber page) {
  std::vector<Ref> nodes;
  for (std::size_t i = 0; page != PageNumber::none && i < layout_.nodes_per_page(); ++i) {
    const std::size_t offset = i * layout_.node_size;
    const Role role = editor_.node(Ref::node(Ref::Type::branch, page, offset)).header().role;
    if (role == Role::unused) continue;
    nodes.push_back(
        Ref::node(role == Role::pile ? Ref::Type::pile : Ref::Type::branch, page, offset));
  }
  return nodes;
}

std::vector<NodePacker::Member> NodePacker::forest(std::span<const Ref> tops, PageNumber page) {
  std::vector<Member> members;
  std::vector<Member> stack;
  for (const Ref top : tops) stack.push_back({top, no_parent});
  while (!stack.empty()) {
    members.push_back(stack.back());
    stack.pop_back();
    const Node node = editor_.node(members.back().ref);
    for (std::size_t slot = layout_.slots; slot-- > 0;) {
      const Ref child = node.child(slot);
      if (child.is_node() && (child.is_draft() || child.page() == page)) {
        stack.push_back({child, members.size() - 1});
      }
    }
  }
  return members;
}

// Kundu and Misra's partition: from the bottom up, a node whose piece is too large sheds its
// heaviest children. Pieces near the leaves come out full, and those are the ones not in the cache.
std::vector<std::size_t> NodePacker::cut(const std::vector<Member>& members, std::size_t limit) {
  std::vector<std::size_t> weight(members.size(), 1);
  std::vector<std::size_t> piece(members.size(), 0);
  std::vector<std::size_t> finished;  // In reverse preorder, a node's children are on top of it.
  for (std::size_t i = members.size(); i-- > 0;) {
    auto children = finished.end();
    while (children != finished.begin() && members[children[-1]].parent == i) --children;
    std::sort(children, finished.end(), [&](auto a, auto b) { return weight[a] < weight[b]; });
    for (const std::size_t child : std::span(children, finished.end())) {
      if (weight[i] + weight[child] <= limit) {
        weight[i] += weight[child];
      } else {
        piece[child] = weight[child];
      }
    }
    finished.erase(children, finished.end());
    finished.push_back(i);
    if (members[i].parent == no_parent) piece[i] = weight[i];
  }
  return piece;
}

bool NodePacker::move_into(PageNumber page, const std::vector<Member>& members) {
  if (editor_.pages_.read(page).trailer.items + members.size() > layout_.nodes_per_page()) {
    return false;
  }
  std::size_t offset = 0;
  for (const Member& member : members) {
    while (editor_.node(Ref::node(Ref::Type::branch, page, offset)).header().role != Role::unused) {
      offset += layout_.node_size;
    }
    editor_.move_node(member.ref, page, offset);
  }
  return true;
}

void NodePacker::repack(PageNumber home, std::vector<Ref> tops) {
  // Walk from those tops that no other node of the group leads to.
  const std::vector<Ref> residents = nodes_in(home);
  tops.insert(tops.end(), residents.begin(), residents.end());
  std::vector<Ref> reached;
  for (const Member& member : forest(tops, PageNumber::none)) {
    for (const Ref child : editor_.node(member.ref).children()) {
      const bool is_top = child.is_draft() ? !member.ref.is_draft() : child.page() == home;
      if (child.is_node() && is_top) reached.push_back(child);
    }
  }
  std::erase_if(tops, [&](Ref top) { return std::ranges::find(reached, top) != reached.end(); });
  const std::vector<Member> members = forest(tops, home);

  const std::size_t room = layout_.nodes_per_page();
  const std::vector<std::size_t> piece = cut(members, PageFiller::even_share(members.size(), room));
  PageFiller filler(editor_.pages_, PageType::node, editor_.owner_, room, members.size());
  std::vector<std::size_t> head(members.size());
  std::vector<PageFiller::Place> next(members.size());
  for (std::size_t i = 0; i < members.size(); ++i) {
    head[i] = piece[i] != 0 ? i : head[members[i].parent];
    if (piece[i] != 0) next[i] = filler.place(piece[i]);
    PageFiller::Place& place = next[head[i]];
    editor_.move_node(members[i].ref, place.page, place.offset++ * layout_.node_size);
  }
  if (home != PageNumber::none) {
    editor_.thinned_.erase(home);
    editor_.pages_.free(home);
  }
}

void NodePacker::merge_upwards(PageNumber page) {
  if (editor_.pages_.read(page).trailer.items > layout_.nodes_per_page() / 3) return;
  std::vector<Member> members;
  PageNumber above = PageNumber::none;
  for (const Ref ref : nodes_in(page)) {
    members.push_back({ref, no_parent});
    const PageNumber parent_page = editor_.node(ref).header().parent.page();
    if (parent_page != page) above = parent_page;
  }
  if (members.empty() || (above != PageNumber::none && move_into(above, members))) {
    editor_.pages_.free(page);
  }
}

}  // namespace quadrille::detail
