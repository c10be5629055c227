#include "engine/locate/finger_tree.hpp"

#include "engine/grid/cell.hpp"

#include <cstring>
#include <vector>

namespace quadrille::detail {
namespace {

std::size_t fingers_per_page(const Layout& layout) {
  return storage::page_body_size / finger_size(layout);
}

/// The quadtree's branches in preorder, from which pieces are cut.
class Pieces {
 public:
  Pieces(storage::View& view, const Descriptor& index, const Workspace& workspace)
      : spool_(workspace.spool()) {
    std::vector<std::pair<Ref, std::uint32_t>> path;
    std::uint32_t count = 0;
    for_each_node(view, index.layout, index.root(), [&](Ref ref, Node node) {
      if (!ref.is_branch()) return;
      while (!path.empty() && path.back().first != node.header().parent) path.pop_back();
      const Vertex vertex{ref, path.empty() ? 0 : path.back().second, node.header().parent_index};
      spool_.append(std::as_bytes(std::span(&vertex, 1)));
      path.emplace_back(ref, count++);
    });
    vertices_ = {reinterpret_cast<Vertex*>(spool_.map().data()), count};
    for (std::uint32_t v = count; v-- > 0;) {
      vertices_[v].weight = vertices_[v].size;
      if (v > 0) vertices_[vertices_[v].parent].size += vertices_[v].size;
    }
  }

  [[nodiscard]] std::uint32_t weight(std::uint32_t top) const { return vertices_[top].weight; }
  [[nodiscard]] Ref node(std::uint32_t v) const { return vertices_[v].node; }

  /// Calls `visit(child, slot)` for the children of `v` that have not been cut off.
  template <class Visit>
  void for_each_child(std::uint32_t v, Visit visit) const {
    for (std::uint32_t child = v + 1; child < v + vertices_[v].size;
         child += vertices_[child].size) {
      if (weight(child) != 0) visit(child, vertices_[child].slot);
    }
  }

  /// Removes and returns the separator of the piece that hangs from `top`.
  std::uint32_t cut_separator(std::uint32_t top) {
    const std::uint32_t half = weight(top) / 2;
    std::uint32_t separator = top;
    for (std::uint32_t previous = UINT32_MAX; previous != separator;) {
      previous = separator;
      for_each_child(previous, [&](std::uint32_t child, std::uint32_t /*slot*/) {
        if (weight(child) > half) separator = child;
      });
    }
    const std::uint32_t removed = std::exchange(vertices_[separator].weight, 0);
    for (std::uint32_t v = separator; v != top;) {
      v = vertices_[v].parent;
      vertices_[v].weight -= removed;
    }
    return separator;
  }

 private:
  struct Vertex {
    Ref node;
    std::uint32_t parent;
    std::uint32_t slot;
    std::uint32_t size = 1;    ///< Of its subtree.
    std::uint32_t weight = 0;  ///< Of what is left of its subtree within its piece.
  };

  storage::Spool spool_;
  std::span<Vertex> vertices_;
};

}  // namespace

Finger finger_in(const Layout& layout, const Page& page, std::size_t index) {
  Finger finger;
  std::memcpy(static_cast<void*>(&finger), page.body + index * finger_size(layout),
              finger_size(layout));
  return finger;
}

Finger read_finger(TreeReader& reader, const FingerTreeState& fingers, std::uint32_t number) {
  const std::size_t per_page = fingers_per_page(reader.layout());
  const Page& page = reader.pages().read(fingers.pages.at(reader.pages(), number / per_page));
  return finger_in(reader.layout(), page, number % per_page);
}

Ref search_fingers(TreeReader& reader, const FingerTreeState& fingers, const double* position,
                   std::size_t& probes) {
  Ref deepest;
  std::uint32_t number = 0;
  do {
    reader.unpin();
    const Finger finger = read_finger(reader, fingers, number);
    const Node node = reader.whole_node(finger.node);
    if (!finger.node.is_branch()) reader.damaged(finger.node, "a finger points into a pile");
    ++probes;
    if (cell_contains(node, position)) {
      deepest = finger.node;
      number = finger.below[node.slot_for(position)];
    } else {
      number = finger.outside;
    }
  } while (number != 0);
  return deepest;
}

void build_finger_tree(storage::WriteView& view, Descriptor& index, const Workspace& workspace) {
  index.fingers.changes = 0;
  if (!index.root().is_branch()) return;
  const Layout& layout = index.layout;
  Pieces pieces(view, index, workspace);

  // Fingers are written in preorder, so a piece's number follows from the weights before it.
  PageNumber page = PageNumber::none;
  std::vector<std::uint32_t> tops{0};
  for (std::uint32_t number = 0; !tops.empty(); ++number) {
    const std::uint32_t top = tops.back();
    tops.pop_back();
    std::uint32_t end = number + pieces.weight(top);
    const auto defer = [&](std::uint32_t piece) {
      tops.push_back(piece);
      return end -= pieces.weight(piece);
    };
    const std::uint32_t separator = pieces.cut_separator(top);
    Finger finger{pieces.node(separator)};
    if (separator != top) finger.outside = defer(top);
    pieces.for_each_child(separator, [&](std::uint32_t child, std::uint32_t slot) {
      finger.below[slot] = defer(child);
    });

    if (number % fingers_per_page(layout) == 0) {
      workspace.relieve();
      page = index.fingers.pages.push_back(view.pages(), PageType::finger, index.number);
    }
    Page& bytes = view.pages().write(page);
    std::memcpy(bytes.body + bytes.trailer.items++ * finger_size(layout), &finger,
                finger_size(layout));
  }
}

}  // namespace quadrille::detail
