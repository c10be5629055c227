#include "tools/subcommands/query/neighbor_printer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace quadrille::tools {

NeighborPrinter::NeighborPrinter(const Index& index, const IndexInfo& info,
                                 const RecordStyle& style)
    : index_(index), writer_(info, style), ids_only_(style.format == RecordFormat::ids) {
  entry_.point = Point(std::vector<double>(info.options.dimensions));
  if (info.options.shape == Shape::box) entry_.upper = entry_.point;
}

void NeighborPrinter::add(std::uint64_t query, const Neighbor& neighbor) {
  if (ids_only_) {
    entry_.id = neighbor.id;
    writer_.write({.entry = entry_, .query = query});
    return;
  }
  run_.push_back({query, neighbor});
  if (run_.size() >= run_length_) write_run();
}

void NeighborPrinter::flush() {
  write_run();
  writer_.flush();
}

void NeighborPrinter::finish() {
  write_run();
  writer_.finish();
}

void NeighborPrinter::fetch_run() {
  std::vector<std::pair<Id, Pending*>> by_id;
  by_id.reserve(run_.size());
  for (Pending& pending : run_) by_id.emplace_back(pending.neighbor.id, &pending);
  std::ranges::sort(by_id, {}, &std::pair<Id, Pending*>::first);

  fetched_.clear();
  const Pending* previous = nullptr;
  for (const auto& [id, pending] : by_id) {
    if (previous != nullptr && previous->neighbor.id == id) {  // Several queries found it.
      pending->offset = previous->offset;
      pending->payload_size = previous->payload_size;
      continue;
    }
    const std::optional<Record> record = index_.get(id);
    if (!record) {
      throw Error(ErrorCode::damaged,
                  fmt::format("id {} is in the tree but has no record; run 'quadrille check'", id));
    }
    pending->offset = fetched_.size();
    pending->payload_size = record->payload.size();
    for (const Point* corner : {&record->point, &record->upper}) {
      fetched_.append(reinterpret_cast<const char*>(corner->data()),
                      corner->size() * sizeof(double));
    }
    fetched_ += record->payload;
    previous = pending;
  }
}

void NeighborPrinter::write_run() {
  if (run_.empty()) return;
  fetch_run();
  for (const Pending& pending : run_) {
    const char* bytes = fetched_.data() + pending.offset;
    for (Point* corner : {&entry_.point, &entry_.upper}) {
      std::memcpy(&(*corner)[0], bytes, corner->size() * sizeof(double));
      bytes += corner->size() * sizeof(double);
    }
    entry_.id = pending.neighbor.id;
    writer_.write(
        {entry_, {bytes, pending.payload_size}, pending.neighbor.distance, pending.query});
  }

  constexpr std::size_t run_bytes = std::size_t{64} << 20;
  const std::size_t bytes_each = sizeof(Pending) + fetched_.size() / run_.size();
  run_length_ = std::min(4 * run_length_, 1 + run_bytes / bytes_each);
  run_.clear();
}

}  // namespace quadrille::tools
