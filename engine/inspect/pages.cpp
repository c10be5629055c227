// Pages in words. These bytes may be damaged, so every count is clamped and no reference trusted.

#include "engine/access.hpp"
#include "engine/index/refuse.hpp"
#include "engine/locate/finger_tree.hpp"
#include "engine/locate/level_hash.hpp"
#include "engine/raster/raster_frame.hpp"
#include "engine/raster/runs.hpp"
#include "engine/transaction/open_transaction.hpp"
#include "storage/buffer/page_text.hpp"

#include <quadrille/inspect.hpp>

#include <array>

namespace quadrille::detail {
namespace {

std::string ref_text(Ref ref) {
  if (ref.is_empty()) return "none";
  const std::string place = to_string(ref.page()) + " at " + std::to_string(ref.offset());
  if (ref.is_leaf()) return "leaf of " + std::to_string(ref.records()) + " on " + place;
  return (ref.is_pile() ? "pile on " : "node on ") + place;
}

std::string slot_text(Slot slot) {
  if (slot.is_root()) return "root of layer " + std::to_string(slot.index + 1);
  return "child " + std::to_string(slot.index) + " of " + ref_text(slot.node);
}

std::string coordinates_text(const double* values, std::size_t count) {
  std::string text;
  for (const double value : std::span(values, count))
    text += (text.empty() ? "(" : ", ") + number_text(value);
  return text + ")";
}

class PageDecoder {
 public:
  /// `lines` is null when only the summary is wanted.
  PageDecoder(storage::View& view, const Page& page, PageNumber number, const Descriptor* owner,
              std::vector<std::string>* lines)
      : view_(view), page_(page), number_(number), owner_(owner), lines_(lines) {}

  /// Returns the bytes in use.
  std::size_t run() {
    switch (page_.trailer.type) {
      case PageType::node:
        return owner_ != nullptr ? nodes(owner_->layout) : 0;
      case PageType::leaf:
        return owner_ != nullptr ? leaves(owner_->layout) : 0;
      case PageType::finger:
        return owner_ != nullptr ? fingers(owner_->layout) : 0;
      case PageType::hash:
        return array(sizeof(HashEntry), [&](std::size_t i) {
          const HashEntry& entry = page_.at<HashEntry>(0)[i];
          return "hash " + std::to_string(entry.hash) + ": " + ref_text(entry.node);
        });
      case PageType::directory:
        return array(sizeof(PageNumber),
                     [&](std::size_t i) { return to_string(page_.at<PageNumber>(0)[i]); });
      default:
        return storage::describe_own_page(page_, lines_);
    }
  }

 private:
  template <class Text>
  std::size_t array(std::size_t item_size, Text text) {
    const std::size_t items =
        std::min<std::size_t>(page_.trailer.items, storage::page_body_size / item_size);
    for (std::size_t i = 0; lines_ != nullptr && i < items; ++i) lines_->push_back(text(i));
    return items * item_size;
  }

  std::size_t fingers(const Layout& layout) {
    return array(finger_size(layout), [&](std::size_t i) {
      const Finger finger = finger_in(layout, page_, i);
      std::string text =
          ref_text(finger.node) + ": outside " + std::to_string(finger.outside) + ", below";
      for (std::size_t slot = 0; slot < layout.fan_out; ++slot)
        text += " " + std::to_string(finger.below[slot]);
      return text;
    });
  }

  std::size_t nodes(const Layout& layout) {
    std::size_t used = 0;
    for (std::size_t i = 0; i < layout.nodes_per_page(); ++i) {
      const Node node(layout, page_.body + i * layout.node_size);
      if (node.header().role == Role::unused) continue;
      used += layout.node_size;
      if (lines_ != nullptr) describe_node(node, i * layout.node_size);
    }
    return used;
  }

  void describe_node(Node node, std::size_t offset) {
    const Layout& layout = node.layout();
    const NodeHeader& header = node.header();
    std::string text = "node at " + std::to_string(offset) + ", " + slot_text(node.parent()) + ": ";
    if (header.role == Role::pile) {
      text += "bit " + std::to_string(header.exponent) + " of the ids from " +
              std::to_string(node.id_prefix()) + " at ";
    } else {
      if (header.role == Role::grid) {
        text += level_of(node).is_top() ? "all space, "
                                        : "a cell of 2^" + std::to_string(header.exponent) + ", ";
      }
      text += layout.is_binary() ? "split on axis " + std::to_string(header.axis) + " at "
                                 : "split at ";
    }
    lines_->push_back(text + coordinates_text(node.split(), layout.dimensions));
    if (owner_->roots.size() > 1 && header.role == Role::grid) {
      lines_->push_back("  twin below: " + ref_text(node.down()) +
                        "; above: " + ref_text(node.up()));
    }
    for (std::size_t slot = 0; slot < layout.slots; ++slot) {
      if (node.child(slot).is_empty()) continue;
      const Summary summary = node.summary(slot);
      lines_->push_back(
          "  " + (slot == layout.pivot_slot() ? "pivot" : "child " + std::to_string(slot)) + ": " +
          ref_text(node.child(slot)) + ", count " + std::to_string(summary.count));
      if (layout.is_raster()) continue;
      lines_->back() += ", " + coordinates_text(summary.min.data(), layout.dimensions) + " to " +
                        coordinates_text(summary.max.data(), layout.dimensions);
    }
  }

  std::size_t leaves(const Layout& layout) {
    std::size_t used = 0;
    for (const Ref ref : leaves_of(layout, page_, number_)) {
      used += layout.leaf_size(ref);
      if (lines_ == nullptr) continue;
      const Leaf leaf(layout, page_, ref);
      lines_->push_back("leaf at " + std::to_string(ref.offset()) + ", " +
                        slot_text(leaf.header().parent()) + ": count " +
                        std::to_string(leaf.size()));
      if (layout.is_raster()) {
        describe_runs(leaf);
        continue;
      }
      RowBuffer row;
      for (std::size_t i = 0; i < leaf.size(); ++i) {
        leaf.copy_row(i, row.data());
        lines_->push_back("  " + std::to_string(leaf.id(i)) + " " +
                          coordinates_text(row.data(), layout.width));
      }
    }
    return used;
  }

  /// A run's word can be read only with the size of its square, which the leaf's parent has.
  std::optional<int> exponent_in(Slot slot) {
    const int greatest = RasterFrame(owner_->raster).root().exponent;
    if (slot.is_root()) return greatest;
    const auto parent = view_.raw_page(slot.node.page());
    if (!parent || !owner_->layout.holds_node(slot.node)) return std::nullopt;
    const Node node(owner_->layout, parent->page.body + slot.node.offset());
    const int exponent = node.header().exponent - 1;
    return exponent >= 0 && exponent < greatest ? std::optional(exponent) : std::nullopt;
  }

  void describe_runs(const Leaf& leaf) {
    const std::optional<int> exponent = exponent_in(leaf.header().parent());
    for (std::size_t i = 0; i < leaf.size(); ++i) {
      const CellRun run = run_of_word(leaf.id(i), {.exponent = exponent.value_or(0)});
      lines_->push_back(exponent ? "  value " + std::to_string(run.value) + " from cell " +
                                       std::to_string(run.start)
                                 : "  word " + std::to_string(leaf.id(i)));
    }
  }

  storage::View& view_;
  const Page& page_;
  PageNumber number_;
  const Descriptor* owner_;
  std::vector<std::string>* lines_;
};

PageInfo info_of(const OpenTransaction& transaction, PageNumber number, const storage::RawPage& raw,
                 std::vector<std::string>* lines) {
  static constexpr std::array<std::string_view, 8> types{
      "unknown", "catalog", "free list", "node", "leaf", "hash", "finger", "directory"};
  const Catalog& catalog = transaction.catalog();
  const storage::PageTrailer& trailer = raw.page.trailer;
  const auto found = std::ranges::find(catalog, trailer.owner,
                                       [](const auto& entry) { return entry.second.number; });
  const Descriptor* owner = found == catalog.end() ? nullptr : &found->second;
  const auto type = static_cast<std::size_t>(trailer.type);
  return {.number = static_cast<std::uint32_t>(number),
          .type = types[type < types.size() ? type : 0],
          .index = owner != nullptr ? owner->name : "",
          .items = trailer.items,
          .used_bytes = PageDecoder(transaction.view(), raw.page, number, owner, lines).run(),
          .stored_bytes = raw.stored_bytes,
          .damage = raw.damage};
}

}  // namespace
}  // namespace quadrille::detail

namespace quadrille {

void for_each_page(const Snapshot& snapshot, const std::function<bool(const PageInfo&)>& visit) {
  const auto transaction = detail::Access::state(snapshot);
  for (std::uint32_t number = 1; transaction->check(), number < transaction->view().page_limit();
       ++number) {
    const auto page = storage::PageNumber{number};
    const auto raw = transaction->view().raw_page(page);
    if (raw && !visit(detail::info_of(*transaction, page, *raw, nullptr))) return;
  }
}

PageContents read_page(const Snapshot& snapshot, std::uint32_t number) {
  const detail::OpenTransaction& transaction = *detail::Access::state(snapshot);
  transaction.check();
  const auto page = storage::PageNumber{number};
  const auto raw = transaction.view().raw_page(page);
  if (!raw) {
    const std::uint32_t limit = transaction.view().page_limit();
    detail::refuse(transaction.path(),
                   number != 0 && number < limit
                       ? to_string(page) + " is free"
                       : "there is no " + to_string(page) +
                             "; pages count from 1, and the file has " + std::to_string(limit - 1),
                   ErrorCode::not_found);
  }
  PageContents contents;
  contents.info = detail::info_of(transaction, page, *raw, &contents.lines);
  const storage::Bytes bytes = std::as_bytes(std::span(&raw->page, 1));
  contents.bytes.assign(bytes.begin(), bytes.end());
  return contents;
}

}  // namespace quadrille
