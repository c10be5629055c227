// The finger tree of a compressed quadtree (Har-Peled). Its root points at the node whose removal
// leaves no piece with more than half the nodes, and each piece gets the same treatment.
//
// Fingers are numbered from 0, the root, and fill a list of pages. With f children a node, each is:
//
//   | node | outside | below child 0 | ... | below child f - 1 | zero |
//     Ref    32-bit numbers of the pieces' fingers, or 0 for no piece
#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/index/workspace.hpp"
#include "engine/node/tree_reader.hpp"
#include "storage/write_view.hpp"

#include <array>
#include <cstdint>

namespace quadrille::detail {

struct Finger {
  Ref node;
  std::uint32_t outside = 0;
  std::array<std::uint32_t, max_slots> below{};
};

inline std::size_t finger_size(const Layout& layout) { return 16 + 4 * layout.fan_out; }

Finger finger_in(const Layout& layout, const Page& page, std::size_t index);
Finger read_finger(TreeReader& reader, const FingerTreeState& fingers, std::uint32_t number);

/// The deepest node that contains `position`, or nothing. The fingers must be fresh.
Ref search_fingers(TreeReader& reader, const FingerTreeState& fingers, const double* position,
                   std::size_t& probes);

/// The tree must be settled, and have no fingers.
void build_finger_tree(storage::WriteView& view, Descriptor& index, const Workspace& workspace);

}  // namespace quadrille::detail
