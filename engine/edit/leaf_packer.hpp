#pragma once

#include "engine/edit/editor.hpp"

#include <map>
#include <vector>

namespace quadrille::detail {

/// Moves an editor's draft leaves to pages. Each page that has lost or gained leaves is rewritten.
/// If its leaves overflow it, or leave it half empty, they are shared out with a neighbour's.
class LeafPacker {
 public:
  explicit LeafPacker(Editor& editor) : editor_(editor), layout_(editor.layout()) {}

  void run();

 private:
  struct Member {
    Ref ref;
    Slot parent;
    std::size_t size;
    bool narrow;
    Position position;  ///< Of its first record.
  };

  /// Leaves to be packed together, and the pages that they come from.
  struct Group {
    std::vector<Member> members;
    std::vector<PageNumber> pages;
    std::size_t bytes = 0;
  };

  void assign_homes();
  void absorb(Group& group, PageNumber page);
  void add_draft(Group& group, std::size_t serial);
  Position position_of(Slot parent, Row first);
  static bool wants_neighbor(const Group& group);
  void write(Group& group);

  Editor& editor_;
  const Layout& layout_;

  /// The pages still to be rewritten, with the serial numbers of the drafts at home in each.
  std::map<PageNumber, std::vector<std::size_t>> pending_;
};

}  // namespace quadrille::detail
