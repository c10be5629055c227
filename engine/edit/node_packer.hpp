#pragma once

#include "engine/edit/editor.hpp"

#include <span>
#include <vector>

namespace quadrille::detail {

/// Moves an editor's draft nodes to pages. A draft joins the page of its parent. A page that they
/// would overflow is cut into connected subtrees, and one that has grown sparse joins its parent's.
class NodePacker {
 public:
  explicit NodePacker(Editor& editor) : editor_(editor), layout_(editor.layout()) {}

  void run();

 private:
  /// A node of a forest in preorder.
  struct Member {
    Ref ref;
    std::size_t parent;
  };
  static constexpr std::size_t no_parent = SIZE_MAX;

  PageNumber home_of(Ref top_draft);
  std::vector<Ref> nodes_in(PageNumber page);

  /// The `tops`, and what hangs from them through drafts and through nodes of `page`.
  std::vector<Member> forest(std::span<const Ref> tops, PageNumber page);

  /// For each member, the size of the piece that it heads, or 0 if it stays with its parent.
  static std::vector<std::size_t> cut(const std::vector<Member>& members, std::size_t limit);

  bool move_into(PageNumber page, const std::vector<Member>& members);
  void repack(PageNumber home, std::vector<Ref> tops);
  void merge_upwards(PageNumber page);

  Editor& editor_;
  const Layout& layout_;
};

}  // namespace quadrille::detail
