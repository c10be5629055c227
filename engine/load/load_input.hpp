#pragma once

#include "engine/load/load_budget.hpp"
#include "engine/records/record_list.hpp"
#include "storage/spool.hpp"

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace quadrille::detail {

/// The records of a bulk load, as they came: one array of rows, and the payloads apart.
class LoadInput {
 public:
  /// A stretch of the input that is small enough to sort in memory.
  struct Chunk {
    std::size_t first_row = 0;
    std::size_t first_payload_byte = 0;
    std::size_t rows = 0;
    std::size_t payload_bytes = 0;
    Id least = UINT64_MAX;
    Id greatest = 0;
    bool ascending = true;

    void note(Id id) {
      ascending &= rows++ == 0 || id > greatest;
      least = std::min(least, id);
      greatest = std::max(greatest, id);
    }
  };

  LoadInput(std::size_t stride, const LoadBudget& budget)
      : stride_(stride),
        chunk_bytes_(budget.chunk),
        threads_(budget.threads),
        rows_(budget.scratch_directory, budget.rows),
        payloads_(budget.scratch_directory, budget.payloads) {}

  /// Adds all of the record or, if it throws, none.
  void add(RecordView record) {
    if (room_ <= 0) [[unlikely]]
      start_chunk();
    if (!record.payload.empty()) return add_with_payload(record);
    add_row(record.row);
  }

  /// Adds up to `count` records without payloads, and returns how many. Any thread may be asked to
  /// `fill(first, rows)` some of them. If it once returns false, none are added.
  std::size_t add(std::size_t count, const std::function<bool(std::size_t, Rows)>& fill);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::span<const Chunk> chunks() const { return chunks_; }

  [[nodiscard]] std::size_t bytes() const { return rows_.size() + payloads_.size(); }

  /// Valid until the next `add`. Only for an input that has not spilled.
  [[nodiscard]] Rows peek_rows() const {
    return {reinterpret_cast<double*>(rows_.peek().data()), size_, stride_};
  }

  /// Ends the adding. The calls below must follow it, and any thread may make them.
  void close();

  [[nodiscard]] Rows rows() const { return all_rows_; }
  [[nodiscard]] Rows rows(const Chunk& chunk) const {
    return all_rows_.slice(chunk.first_row, chunk.first_row + chunk.rows);
  }

  /// In the order that they came. Not once the rows have been reordered.
  template <class Visit>
  void for_each_record(const Chunk& chunk, Visit visit) const {
    const Rows chunk_rows = rows(chunk);
    storage::Bytes rest = all_payloads_.subspan(chunk.first_payload_byte, chunk.payload_bytes);
    for (std::size_t i = 0; i < chunk_rows.size(); ++i) {
      visit(RecordView{chunk_rows[i], rest.empty() ? std::string_view() : take_payload(rest, i)});
    }
  }

  [[nodiscard]] bool rows_are_mapped() const { return rows_.spilled(); }
  [[nodiscard]] bool spilled() const { return rows_.spilled() || payloads_.spilled(); }
  void release_resident() const {
    rows_.release_resident();
    payloads_.release_resident();
  }

 private:
  /// Precedes each payload that is not empty.
  struct PayloadHeader {
    std::uint32_t row;  ///< Within its chunk.
    std::uint32_t size;
  };

  void start_chunk();
  void add_with_payload(RecordView record);
  void add_row(Row row) {
    auto* words = reinterpret_cast<double*>(rows_.extend(row.size_bytes()));
    for (const double word : row) *words++ = word;
    chunks_.back().note(id_of(row));
    room_ -= static_cast<std::ptrdiff_t>(row.size_bytes());
    ++size_;
  }
  static std::string_view take_payload(storage::Bytes& rest, std::size_t row);

  std::size_t stride_;
  std::size_t chunk_bytes_;
  unsigned threads_;
  storage::Spool rows_;
  storage::Spool payloads_;
  std::vector<Chunk> chunks_;
  std::ptrdiff_t room_ = 0;  ///< In the last chunk.
  std::size_t size_ = 0;

  Rows all_rows_;
  storage::Bytes all_payloads_;
};

}  // namespace quadrille::detail
