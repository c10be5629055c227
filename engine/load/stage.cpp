#include "engine/load/stage.hpp"

#include "engine/index/refuse.hpp"

#include <algorithm>

namespace quadrille::detail {

void Stage::advance(std::uint64_t records) {
  done_ = std::min(done_ + records, work_);
  report_progress(
      view.path(), progress_,
      static_cast<double>(done_) / static_cast<double>(std::max<std::uint64_t>(work_, 1)));
}

void report_progress(const std::string& path, const std::function<bool(double)>& progress,
                     double share) {
  if (progress && !progress(share)) refuse(path, "the load was cancelled", ErrorCode::cancelled);
}

}  // namespace quadrille::detail
