#include "tools/input/parallel_parse.hpp"

#include "tools/input/limits.hpp"

#include <algorithm>
#include <deque>
#include <future>
#include <utility>

namespace quadrille::tools {
namespace {

/// Records take a few times the memory of their text.
constexpr std::size_t most_pending_bytes = 16 * chunk_bytes;

/// A job on a thread of its own: it runs for a hundred times as long as starting one takes.
class PendingBatch {
 public:
  PendingBatch(ParseJob job, Columns columns, std::launch policy)
      : job_(std::move(job)),
        columns_(std::move(columns)),
        batch_(std::async(policy, [this] { return job_.run(columns_); })) {}
  PendingBatch(const PendingBatch&) = delete;
  PendingBatch& operator=(const PendingBatch&) = delete;

  [[nodiscard]] std::size_t bytes() const { return job_.bytes; }

  /// The job numbered new attributes in its own copy of the columns. In the rare case that a job
  /// before it has given those numbers to others meanwhile, it runs again.
  RecordBatch finish(Columns& columns) {
    RecordBatch batch = batch_.get();
    const auto& ours = columns_.attributes();
    const auto& theirs = columns.attributes();
    const auto [our_rest, their_rest] = std::ranges::mismatch(ours, theirs);
    if (our_rest == ours.end()) return batch;
    if (their_rest != theirs.end()) return job_.run(columns);
    columns = std::move(columns_);
    return batch;
  }

 private:
  ParseJob job_;
  Columns columns_;
  std::future<RecordBatch> batch_;  // Last, so that its thread has ended before the others go.
};

}  // namespace

void parse_all(Reader& reader, Columns& columns, unsigned threads,
               const std::function<void(RecordBatch&)>& consume) {
  reader.declare_attributes(columns);
  std::deque<PendingBatch> pending;
  std::size_t pending_bytes = 0;
  const auto consume_oldest = [&] {
    RecordBatch batch = pending.front().finish(columns);
    pending_bytes -= pending.front().bytes();
    pending.pop_front();
    consume(batch);
  };

  while (std::optional<ParseJob> job = reader.next()) {
    pending_bytes += job->bytes;
    // A huge row is parsed alone anyway, and each thread's heap would keep the memory it took.
    const bool here = threads == 1 || job->bytes > most_pending_bytes;
    // Given both policies, a job runs here only when no thread can be had.
    const auto policy = here ? std::launch::deferred : std::launch::async | std::launch::deferred;
    pending.emplace_back(std::move(*job), columns, policy);
    while (pending.size() > (threads > 1 ? threads : 0) || pending_bytes > most_pending_bytes)
      consume_oldest();
  }
  while (!pending.empty()) consume_oldest();
}

}  // namespace quadrille::tools
