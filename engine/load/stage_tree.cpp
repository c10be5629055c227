#include "engine/load/stage_tree.hpp"

#include "engine/load/page_batch.hpp"
#include "engine/load/row_cache.hpp"
#include "engine/tree/kinds.hpp"
#include "engine/tree/tree.hpp"

#include <atomic>
#include <map>
#include <memory>

namespace quadrille::detail {
namespace {

/// Workers divide the rows from the top down, until a part is small enough to become a subtree in
/// pages of its own. The writer keeps the nodes above those as drafts, and hangs the subtrees in.
class ParallelBuild final : NodeObserver {
 public:
  ParallelBuild(Stage& stage, const Tree& tree, bool rows_are_mapped)
      : stage_(stage),
        layout_(stage.index.layout),
        tree_(tree),
        top_(layout_, stage.view.pages(), stage.index.number, stage.index.roots),
        cache_(rows_are_mapped ? stage.budget.rows : 0, stage.budget.threads),
        task_rows_(LoadBudget::task /
                   (20 * layout_.stride() + 5 * layout_.node_size / layout_.capacity)) {
    top_.set_observer(this);
  }

  void build_layer(std::size_t layer, Rows rows) {
    start({{std::make_shared<Ref>(), layer}, {.rows = rows, .threads = stage_.budget.threads}});
    stage_.run();
    // Hanging a subtree in changes its root's page, so it waits until its parent will move no more.
    top_.settle();
    for (auto [slot, subtree] : std::exchange(subtrees_, {})) {
      if (!slot.is_root()) slot.node = placed_.at(slot.node.serial());
      top_.attach(slot, subtree);
      stage_.relieve();
    }
    top_.settle();
    drafted_rows_ = 0;
  }

 private:
  /// A slot of a node that the writer will have made by the time that it comes to this.
  struct Place {
    std::shared_ptr<Ref> node;
    std::size_t index;

    [[nodiscard]] Slot slot() const { return {*node, index}; }
  };

  struct Job {
    Place place;
    Part part;
    RowCache::Lease lease = {};
  };

  void moved(Ref from, Ref to) override { placed_[from.serial()] = to; }

  void start(Job job) {
    if (job.part.rows.empty()) return;
    stage_.pipeline.submit([this, job = std::move(job)]() mutable {
      const std::size_t size = job.part.rows.size();
      // Rows too few to fill pages of their own join the drafts, up to a bound on those.
      const bool few = size <= std::min(8 * layout_.capacity, task_rows_);
      if (few && (drafted_rows_ += size) <= task_rows_ / 4) return draft(job);
      if (!job.lease) job.lease = cache_.take(job.part.rows);
      if (size > task_rows_) return divide(job);
      build_subtree(job.place, job.part);
    });
  }

  void draft(const Job& job) {
    stage_.pipeline.deliver(0, [this, job] {
      tree_.build(top_, job.place.slot(), job.part);
      stage_.advance(job.part.rows.size());
    });
  }

  void divide(const Job& job) {
    const Division division = tree_.divide(job.part);
    const auto node = std::make_shared<Ref>();
    stage_.pipeline.deliver(0, [this, place = job.place, node, shape = division.shape] {
      *node = top_.create_node(place.slot(), shape);
    });
    for (std::size_t slot = layout_.slots; slot-- > 0;)
      start({{node, slot}, division.parts[slot], job.lease});
  }

  void build_subtree(const Place& place, const Part& part) {
    const auto pages = std::make_shared<PageBatch>(stage_.view);
    std::vector<Subtree> root(1);
    {
      Editor editor(layout_, *pages, stage_.index.number, root);
      tree_.build(editor, Slot::root(), part);
      editor.settle();
    }
    pages->add_checksums();
    stage_.pipeline.deliver(pages->bytes(), [this, place, pages, subtree = root[0]] {
      pages->store();
      subtrees_.emplace_back(place.slot(), subtree);
      stage_.relieve();
      stage_.advance(subtree.summary.count);
    });
  }

  Stage& stage_;
  const Layout& layout_;
  const Tree& tree_;
  Editor top_;
  RowCache cache_;
  std::vector<std::pair<Slot, Subtree>> subtrees_;
  std::map<std::size_t, Ref> placed_;  ///< Where each draft went, by its serial number.
  std::size_t task_rows_;
  std::atomic<std::size_t> drafted_rows_ = 0;
};

}  // namespace

void stage_tree(Stage& stage, LoadInput& input) {
  Rows rows = input.rows();
  const std::unique_ptr<Tree> tree =
      traits_of(stage.index.options.kind).make(stage.view, stage.index);
  ParallelBuild build(stage, *tree, input.rows_are_mapped());
  build.build_layer(0, rows);
  for (std::size_t layer = 0; tree->sample_next_layer(layer, rows);) {
    stage.index.roots.emplace_back();
    build.build_layer(++layer, rows);
  }
  tree->build_locator(
      {stage.budget.scratch_directory, stage.budget.passes, [&] { stage.relieve(); }});
}

}  // namespace quadrille::detail
