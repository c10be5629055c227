#pragma once

#include "engine/node/rows.hpp"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::detail {

/// A record whose bytes belong to someone else.
struct RecordView {
  Row row;
  std::string_view payload;

  [[nodiscard]] Id id() const { return id_of(row); }
};

/// Records with their payloads, end to end.
class RecordList {
 public:
  explicit RecordList(std::size_t stride) : rows_(stride), row_bytes_(8 * stride) {}

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] bool empty() const { return rows_.empty(); }
  RecordView operator[](std::size_t i) const {
    return {rows_[i], std::string_view(payloads_).substr(start(i), ends_[i] - start(i))};
  }
  Rows rows() { return rows_.rows(); }

  /// The bytes of the first `count` records.
  [[nodiscard]] std::size_t bytes(std::size_t count) const {
    return count * row_bytes_ + start(count);
  }
  [[nodiscard]] std::size_t bytes() const { return bytes(size()); }

  void append(RecordView record) {
    rows_.append(record.row);
    if (!record.payload.empty()) payloads_.append(record.payload);
    ends_.push_back(payloads_.size());
  }

  /// Appends records without payloads.
  void append(Rows rows) {
    rows_.append(rows);
    ends_.resize(rows_.size(), payloads_.size());
  }

  void append(RecordList& other, std::size_t begin, std::size_t end) {
    const std::size_t shift = payloads_.size() - other.start(begin);
    rows_.append(other.rows().slice(begin, end));
    payloads_.append(other.payloads_, other.start(begin), other.start(end) - other.start(begin));
    ends_.resize(rows_.size());
    std::size_t* ends = ends_.data() + ends_.size() - (end - begin);
    for (std::size_t i = begin; i < end; ++i) *ends++ = other.ends_[i] + shift;
  }

  void drop_front(std::size_t count) {
    const std::size_t dropped = start(count);
    rows_.erase(0, count);
    payloads_.erase(0, dropped);
    ends_.erase(ends_.begin(), ends_.begin() + static_cast<std::ptrdiff_t>(count));
    for (std::size_t& end : ends_) end -= dropped;
  }
  void clear() { drop_front(size()); }

 private:
  friend class BlockEncoder;
  friend class BlockView;

  [[nodiscard]] std::size_t start(std::size_t i) const { return i == 0 ? 0 : ends_[i - 1]; }

  Bucket rows_;
  std::size_t row_bytes_;
  std::vector<std::size_t> ends_;
  std::string payloads_;
};

}  // namespace quadrille::detail
