#pragma once

#include "engine/index/descriptor.hpp"
#include "engine/load/load_budget.hpp"
#include "engine/load/pipeline.hpp"
#include "storage/spool.hpp"
#include "storage/write_view.hpp"

#include <cstdint>
#include <functional>

namespace quadrille::detail {

/// An index under construction, which readers cannot see, and the means to fill it. All but
/// `pipeline` belongs to the writer's thread.
class Stage {
 public:
  /// `progress` is the user's; the work is done when `work` records have been counted.
  Stage(storage::WriteView& write_view, Descriptor& staged, const LoadBudget& load_budget,
        const std::function<bool(double)>& progress, std::uint64_t work)
      : view(write_view),
        index(staged),
        budget(load_budget),
        pipeline(budget.threads, budget.queue),
        progress_(progress),
        work_(work) {}

  /// Runs the pipeline dry.
  void run() {
    pipeline.run([this] { advance(0); });
  }

  /// Commits a batch if one is due. No page may be held.
  void relieve() {
    view.trim(budget.passes);
    if (view.unsynced_bytes() > budget.batch) view.checkpoint();
  }

  /// Counts records as done, and lets the user cancel.
  void advance(std::uint64_t records);

  storage::WriteView& view;
  Descriptor& index;
  const LoadBudget& budget;
  Pipeline pipeline;

 private:
  const std::function<bool(double)>& progress_;
  std::uint64_t work_;
  std::uint64_t done_ = 0;
};

/// Tells the user how far a load is, and throws if they want it stopped.
void report_progress(const std::string& path, const std::function<bool(double)>& progress,
                     double share);

}  // namespace quadrille::detail
