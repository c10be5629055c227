#include "engine/load/stage_records.hpp"

#include "engine/index/refuse.hpp"
#include "engine/load/resident_trimmer.hpp"
#include "engine/records/block_cutter.hpp"

#include <algorithm>
#include <cstring>
#include <queue>

namespace quadrille::detail {
namespace {

using Chunk = LoadInput::Chunk;

template <class Visit>
void for_each_in_id_order(const LoadInput& input, const Chunk& chunk, Visit visit) {
  if (chunk.ascending) return input.for_each_record(chunk, visit);
  std::vector<std::string_view> payloads;
  std::vector<std::pair<Id, std::size_t>> order;
  order.reserve(chunk.rows);
  input.for_each_record(chunk, [&](RecordView record) {
    order.emplace_back(record.id(), order.size());
    if (chunk.payload_bytes != 0) payloads.push_back(record.payload);
  });
  std::ranges::sort(order, {}, &std::pair<Id, std::size_t>::first);
  const Rows rows = input.rows(chunk);
  for (const auto& [id, i] : order)
    visit(RecordView{rows[i], payloads.empty() ? std::string_view() : payloads[i]});
}

/// On a worker: turns records in id order into blocks, and sends them to the writer.
class BlockSender {
 public:
  explicit BlockSender(Stage& stage)
      : stage_(stage),
        cutter_(stage.index.number, stage.index.layout.stride(),
                [this](storage::PackedBlock&& block) {
                  bytes_ += block.bytes.capacity();  // Room for the worst case, however it shrank.
                  blocks_.push_back(std::move(block));
                  if (bytes_ > LoadBudget::mebibyte) send();
                }) {}

  void add(RecordView record) {
    if (last_ == record.id()) refuse_repeated_id(stage_.view.path(), record.id());
    last_ = record.id();
    ++records_;
    cutter_.append(record);
  }
  void add_ascending(Rows rows) {
    records_ += rows.size();
    cutter_.append(rows);
  }

  void finish() {
    cutter_.finish(BlockCutter::Rest::fill_first);
    send();
  }

 private:
  void send() {
    stage_.pipeline.deliver(std::exchange(bytes_, 0),
                            [&stage = stage_, blocks = std::exchange(blocks_, {}),
                             records = std::exchange(records_, 0)] {
                              for (const storage::PackedBlock& block : blocks)
                                stage.view.put_block(block);
                              stage.relieve();
                              stage.advance(records);
                            });
  }

  Stage& stage_;
  BlockCutter cutter_;
  std::vector<storage::PackedBlock> blocks_;
  std::size_t bytes_ = 0;
  std::size_t records_ = 0;
  std::optional<Id> last_;
};

/// Runs tasks that send blocks. Each worker holds a record three times over, and so do the queue,
/// the writer and the store between them. One thread alone gets by with four copies in all.
void run_senders(Stage& stage, const LoadInput& input) {
  std::size_t largest = 0;
  for (const Chunk& chunk : input.chunks()) largest = std::max(largest, chunk.payload_bytes);
  const std::size_t room = stage.budget.total / 4 + 32 * LoadBudget::mebibyte;
  if (3 * (stage.budget.threads + 1) * largest > room) return stage.pipeline.run_alone();
  stage.run();
}

/// A chunk in id order, in a scratch array: each row, then its payload's size and padded bytes if
/// the chunk has payloads.
class Run {
 public:
  Run(std::byte* start, const Chunk& chunk, std::size_t stride)
      : next_(start), left_(chunk.rows), stride_(stride), has_payloads_(chunk.payload_bytes != 0) {}

  static std::size_t greatest_size(const Chunk& chunk, std::size_t stride) {
    return 8 * (chunk.rows * (stride + (chunk.payload_bytes != 0 ? 1 : 0)) +
                (chunk.payload_bytes + 7) / 8);
  }

  [[nodiscard]] bool done() const { return left_ == 0; }
  [[nodiscard]] RecordView front() const {
    const Row row(reinterpret_cast<const double*>(next_), stride_);
    if (!has_payloads_) return {row, {}};
    const auto* size = reinterpret_cast<const std::uint64_t*>(row.data() + stride_);
    return {row, {reinterpret_cast<const char*>(size + 1), *size}};
  }
  void pop() {
    next_ += 8 * (stride_ + (has_payloads_ ? 1 + (front().payload.size() + 7) / 8 : 0));
    --left_;
  }
  void write(RecordView record) {
    std::memcpy(next_, record.row.data(), 8 * stride_);
    if (has_payloads_) {
      auto* size = reinterpret_cast<std::uint64_t*>(next_) + stride_;
      *size = record.payload.size();
      std::ranges::copy(record.payload, reinterpret_cast<char*>(size + 1));
    }
    pop();
  }

 private:
  std::byte* next_;
  std::size_t left_;
  std::size_t stride_;
  bool has_payloads_;
};

void merge_runs(Stage& stage, std::vector<Run>& runs) {
  using Head = std::pair<Id, std::size_t>;
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  for (std::size_t i = 0; i < runs.size(); ++i) heads.emplace(runs[i].front().id(), i);
  BlockSender sender(stage);
  while (!heads.empty()) {
    const std::size_t i = heads.top().second;
    heads.pop();
    Run& run = runs[i];
    do {
      sender.add(run.front());
      run.pop();
    } while (!run.done() && (heads.empty() || run.front().id() < heads.top().first));
    if (!run.done()) heads.emplace(run.front().id(), i);
  }
  sender.finish();
}

void stage_by_merging(Stage& stage, const LoadInput& input) {
  const std::size_t stride = stage.index.layout.stride();
  std::size_t bytes = 0;
  for (const Chunk& chunk : input.chunks()) bytes += Run::greatest_size(chunk, stride);
  storage::Spool spool(stage.budget.scratch_directory, stage.budget.passes);
  std::byte* next = spool.allocate(bytes).data();
  const ResidentTrimmer trimmer(stage.budget.total, [&] { spool.release_resident(); });

  std::vector<Run> runs;
  for (const Chunk& chunk : input.chunks()) {
    stage.pipeline.submit([&input, &chunk, start = runs.emplace_back(next, chunk, stride)] {
      Run run = start;
      for_each_in_id_order(input, chunk, [&](RecordView record) { run.write(record); });
    });
    next += Run::greatest_size(chunk, stride);
  }
  stage.run();
  stage.pipeline.submit([&] { merge_runs(stage, runs); });
  run_senders(stage, input);
}

}  // namespace

void stage_records(Stage& stage, const LoadInput& input) {
  // Descending, since the pipeline takes the latest first.
  std::vector<Chunk> chunks(input.chunks().begin(), input.chunks().end());
  std::ranges::sort(chunks, std::greater(), &Chunk::least);
  const auto overlap = [](const Chunk& a, const Chunk& b) { return b.greatest >= a.least; };
  if (std::ranges::adjacent_find(chunks, overlap) != chunks.end())
    return stage_by_merging(stage, input);

  for (const Chunk& chunk : chunks) {
    stage.pipeline.submit([&] {
      BlockSender sender(stage);
      if (chunk.ascending && chunk.payload_bytes == 0) {
        sender.add_ascending(input.rows(chunk));
      } else {
        for_each_in_id_order(input, chunk, [&](RecordView record) { sender.add(record); });
      }
      sender.finish();
    });
  }
  run_senders(stage, input);
}

void refuse_repeated_id(const std::string& path, Id id) {
  refuse(path, "the id " + std::to_string(id) + " is given to more than one record",
         ErrorCode::already_exists);
}

}  // namespace quadrille::detail
