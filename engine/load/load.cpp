#include "engine/load/load.hpp"

#include "engine/index/refuse.hpp"
#include "engine/load/resident_trimmer.hpp"
#include "engine/load/stage_records.hpp"
#include "engine/load/stage_tree.hpp"
#include "engine/node/tree_reader.hpp"
#include "engine/transaction/describe.hpp"

#include <algorithm>
#include <optional>

namespace quadrille::detail {
namespace {

std::string settings_text(const IndexOptions& options) {
  if (options.shape == Shape::raster) return "cells, since it is a raster";
  const std::string balance = options.balance == Balance::automatic
                                  ? ""
                                  : ", balance " + std::string(to_string(options.balance));
  return "kind " + std::string(to_string(options.kind)) + ", " +
         std::string(to_string(options.space)) + ", " + std::to_string(options.dimensions) + "-D " +
         (options.shape == Shape::box ? "boxes" : "points") + ", leaf capacity " +
         std::to_string(options.leaf_capacity) + balance;
}

/// The page of the leaf, or of the last node, on the way to `position`.
PageNumber page_towards(const StoredIndex& index, const Position& position) {
  VisitBudget budget(index.view);
  TreeReader reader(index.view, index.layout(), budget);
  PageNumber page = PageNumber::none;
  for (Ref ref = index.descriptor.root(); !ref.is_empty();) {
    page = ref.page();
    if (!ref.is_branch()) break;
    const Node node = reader.whole_node(ref);
    ref = node.child(node.slot_for(position.data()));
  }
  return page;
}

}  // namespace

Load::Load(std::shared_ptr<OpenDatabase> database, std::string_view name,
           const IndexOptions& options, LoadOptions load)
    : database_(std::move(database)),
      index_(describe(database_->path(), name, options)),
      options_(std::move(load)),
      budget_(options_, database_->path()),
      input_(index_.layout.stride(), budget_) {
  if (budget_.total < LoadBudget::mebibyte)
    arguments().refuse("a load needs at least 1 MiB of memory");
  database_->check_writable();
  index_to_extend(OpenTransaction(database_, OpenTransaction::Kind::read).catalog());
}

void Load::set_metadata(std::string_view key, std::string_view value) {
  set_note(database_->path(), index_.metadata, key, value);
}

void Load::add_all(const StoredIndex& source) {
  for (const auto& [key, value] : source.descriptor.metadata) {
    if (!index_.metadata.contains(key)) set_metadata(key, value);
  }
  source_.emplace(source);
  const std::size_t before = input_.size();
  BlockScanner blocks(source);
  while (const RecordList* block = blocks.next()) {
    for (std::size_t i = 0; i < block->size(); ++i) {
      if (!arguments().is_stored_row((*block)[i].row)) {
        source.view.damaged({source.descriptor.number, blocks.first_id()},
                            "a coordinate is impossible");
      }
      input_.add((*block)[i]);
    }
    report_progress(database_->path(), options_.progress, 0);
  }
  if (input_.size() - before != source.descriptor.count()) {
    source.view.damaged(source.descriptor.root().page(),
                        "its tree and its record blocks differ in size");
  }
}

std::uint64_t Load::finish() {
  const std::size_t added = input_.size();
  OpenTransaction transaction(database_, OpenTransaction::Kind::write);
  const Descriptor* old = index_to_extend(transaction.catalog());
  if (old != nullptr && puts_are_cheaper({transaction.view(), *old})) {
    put_each(transaction);
  } else {
    rebuild(transaction, old);
  }
  report_progress(database_->path(), options_.progress, 1);
  transaction.commit();
  return added;
}

const Descriptor* Load::index_to_extend(const Catalog& catalog) const {
  const auto found = catalog.find(index_.name);
  if (found == catalog.end() || options_.if_exists == IfExists::replace) return nullptr;
  if (options_.if_exists != IfExists::append) refuse_taken_name(database_->path(), index_.name);
  if (found->second.options != index_.options) {
    arguments().refuse("cannot append with other settings: the index " + in_quotes(index_.name) +
                       " is of " + settings_text(found->second.options) + ", not of " +
                       settings_text(index_.options));
  }
  return &found->second;
}

bool Load::puts_are_cheaper(const StoredIndex& old) const {
  // A put costs about as much as rebuilding 16 records.
  if (input_.size() > old.descriptor.count() / 16) return false;

  // The store holds every page that a transaction changes in memory, and with each leaf page go
  // about two more: its node's, a neighbour's, or a record block.
  const std::size_t most_pages =
      (budget_.total + 32 * LoadBudget::mebibyte) / (4 * storage::page_size);
  if (input_.bytes() > budget_.total / 8 || input_.spilled()) return false;
  if (input_.size() <= most_pages) return true;
  std::vector<bool> touched(old.view.page_limit());
  std::size_t pages = 0;
  const std::optional<Id> greatest = RecordFinder(old).greatest_id();
  const Rows rows = input_.peek_rows();
  for (std::size_t i = 0; i < rows.size() && pages <= most_pages; ++i) {
    const auto page = static_cast<std::size_t>(page_towards(old, index_.layout.position(rows[i])));
    if (page >= touched.size()) continue;
    pages += !touched[page] || id_of(rows[i]) < greatest ? 1 : 0;
    touched[page] = true;
  }
  return pages <= most_pages;
}

void Load::put_each(OpenTransaction& transaction) {
  input_.close();
  IndexWriter& writer = transaction.writer(index_.name);
  for (const LoadInput::Chunk& chunk : input_.chunks()) {
    report_progress(database_->path(), options_.progress,
                    static_cast<double>(chunk.first_row) / static_cast<double>(input_.size()));
    input_.for_each_record(chunk, [&](RecordView record) {
      if (writer.find(record.id())) refuse_repeated_id(database_->path(), record.id());
      writer.put(record);
    });
  }
  for (const auto& [key, value] : index_.metadata) {
    set_note(database_->path(), transaction.edit(index_.name).metadata, key, value);
  }
}

// Pivots go by the order of arrival, which the blocks have forgotten. The source's own tree, read
// pivots first, gives an order that leads to the same shape.
void Load::restore_arrival_order() {
  const std::size_t stride = index_.layout.stride();
  const std::span<double> words = input_.rows().words();
  std::span<double> room = words.first(source_->descriptor.count() * stride);
  std::shift_right(words.begin(), words.end(), std::ssize(room));

  VisitBudget budget(source_->view);
  TreeReader reader(source_->view, index_.layout, budget);
  for_each_leaf(reader, source_->descriptor.root(), [&](const Leaf& leaf) {
    for (std::size_t i = 0; i < leaf.size(); ++i, room = room.subspan(stride)) {
      if (room.empty()) reader.damaged(leaf.ref(), "the tree has more records than it says");
      leaf.copy_row(i, room.data());
      if (!arguments().is_stored_row(room.first(stride)))
        reader.damaged(leaf.ref(), "a coordinate is impossible");
    }
  });
  if (!room.empty())
    source_->view.damaged(source_->descriptor.root().page(),
                          "the tree has fewer records than it says");
}

void Load::rebuild(OpenTransaction& transaction, const Descriptor* old) {
  storage::WriteView& view = transaction.write_view();
  index_.number = view.begin_staging();
  if (old != nullptr) add_all({view, *old});
  input_.close();
  std::optional<ResidentTrimmer> trimmer;
  if (input_.spilled()) trimmer.emplace(budget_.total, [this] { input_.release_resident(); });

  Stage stage(view, index_, budget_, options_.progress, 2 * input_.size());
  stage_records(stage, input_);
  if (source_ && index_.options.balance == Balance::none) restore_arrival_order();
  stage_tree(stage, input_);

  if (transaction.catalog().contains(index_.name)) transaction.drop_index(index_.name);
  transaction.add_index(index_);
}

}  // namespace quadrille::detail
