// An index: a map from ids to places and payloads, searchable by place.
#pragma once

#include <quadrille/export.hpp>
#include <quadrille/geometry.hpp>
#include <quadrille/options.hpp>
#include <quadrille/results.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille {

namespace detail {
class DistanceWalk;
}

struct IndexInfo {
  std::string name;
  IndexOptions options;  ///< With the defaults filled in.
  std::uint64_t count = 0;
  std::optional<Box> bounds;  ///< Tight. Absent when the index is empty.
  Metadata metadata;
};

/// Narrows a nearest search. A record must pass all three.
struct NearestOptions {
  double max_distance = std::numeric_limits<double>::infinity();
  std::optional<Region> region = {};

  /// Asked only about records near enough to matter, in no particular order.
  std::function<bool(const Hit&)> filter = {};
};

/// A single pass over an index, nearest first, that works only for what is consumed. One thread
/// at a time may use it, and copies share one pass. Advancing after a write to the index is an
/// error.
class QUADRILLE_API NeighborRange {
 public:
  class Iterator {
   public:
    using value_type = Neighbor;
    using difference_type = std::ptrdiff_t;

    Iterator() = default;

    const Neighbor& operator*() const { return *current_; }
    const Neighbor* operator->() const { return &*current_; }
    Iterator& operator++() {
      current_ = range_->next();
      return *this;
    }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t /*end*/) const { return !current_; }

   private:
    friend class NeighborRange;
    explicit Iterator(NeighborRange& range) : range_(&range), current_(range.next()) {}

    NeighborRange* range_ = nullptr;
    std::optional<Neighbor> current_;
  };

  /// The next record, or nothing after the last.
  std::optional<Neighbor> next();

  Iterator begin() { return Iterator(*this); }
  static std::default_sentinel_t end() { return {}; }

 private:
  friend class Index;

  std::shared_ptr<detail::DistanceWalk> walk_;
};

/// A handle to one index as one transaction sees it. Copies are cheap. Once the transaction has
/// ended, every call throws `ErrorCode::misuse`.
///
/// Any number of threads may share an index of a `Snapshot`. An index of a `WriteTransaction`
/// belongs to that transaction's thread, and sees its writes.
///
/// Answers are exact: those of a scan over the stored doubles. A region's records come in no
/// particular order; neighbours come nearest first, and equal distances by id. Calls that take a
/// vector replace its contents and reuse its memory. A callback returns false to stop. It may
/// query, but a query whose callback writes to the same index or ends the transaction throws.
class QUADRILLE_API Index {
 public:
  Index() = default;

  [[nodiscard]] IndexInfo info() const;
  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] std::optional<std::string> metadata(std::string_view key) const;

  // By id.

  [[nodiscard]] std::optional<Record> get(Id id) const;
  [[nodiscard]] std::optional<Id> greatest_id() const;

  /// Visits every record in id order.
  void for_each_record(const std::function<bool(const Record&)>& visit) const;

  // By region.

  void search(const Region& region, std::vector<Id>& ids) const;
  [[nodiscard]] std::vector<Id> search(const Region& region) const;

  /// Subtrees wholly inside the region are counted without being read.
  [[nodiscard]] std::uint64_t count(const Region& region) const;

  /// Streams the region's records in constant memory.
  void for_each(const Region& region, const std::function<bool(const Hit&)>& visit) const;

  /// Streams the region's records with their payloads, in bounded memory. They are fetched in
  /// long runs of ascending ids, so that one inflated block serves many.
  void for_each_record(const Region& region, const std::function<bool(const Record&)>& visit) const;

  // By distance.

  /// The `k` nearest records, or all that qualify if those are fewer.
  void nearest(const Point& point, std::size_t k, std::vector<Neighbor>& neighbors) const;
  void nearest(const Point& point, std::size_t k, std::vector<Neighbor>& neighbors,
               const NearestOptions& options) const;
  [[nodiscard]] std::vector<Neighbor> nearest(const Point& point, std::size_t k,
                                              const NearestOptions& options = {}) const;

  [[nodiscard]] NeighborRange by_distance(const Point& point,
                                          const NearestOptions& options = {}) const;

  // In batches. Queries are answered in an order that suits the cache, on up to `threads` threads
  // (0 for every core; a write transaction uses one), and returned in the caller's order.

  /// `points` holds each query's coordinates in turn. A filter is called from all the threads.
  [[nodiscard]] Batch<Neighbor> nearest_batch(std::span<const double> points, std::size_t k,
                                              const NearestOptions& options = {},
                                              unsigned threads = 1) const;

  /// `boxes` holds each query's least corner, then its greatest.
  [[nodiscard]] Batch<Id> search_batch(std::span<const double> boxes, unsigned threads = 1) const;
  [[nodiscard]] std::vector<std::uint64_t> count_batch(std::span<const double> boxes,
                                                       unsigned threads = 1) const;

  /// The same for regions of any forms.
  [[nodiscard]] Batch<Id> search_batch(std::span<const Region> regions, unsigned threads = 1) const;
  [[nodiscard]] std::vector<std::uint64_t> count_batch(std::span<const Region> regions,
                                                       unsigned threads = 1) const;

  // By cell.

  /// The cell of the tree that holds `point`. Every method finds the same one.
  [[nodiscard]] Location locate(const Point& point,
                                LocateMethod method = LocateMethod::automatic) const;

 private:
  friend struct detail::Access;

  std::shared_ptr<detail::OpenIndex> open_;
};

/// An index of a `WriteTransaction`. A call that throws `ErrorCode::invalid_argument` has changed
/// nothing. After any other failure of a write, the transaction can only be rolled back.
class QUADRILLE_API WritableIndex : public Index {
 public:
  /// Inserts a record, or moves it and replaces its payload.
  void put(Id id, const Point& point, std::string_view payload = {});

  /// The same for an index of boxes.
  void put(Id id, const Box& box, std::string_view payload = {});

  /// Returns false if there is no such record.
  bool erase(Id id);

  /// Erases every record that `search` finds, and returns their number.
  std::uint64_t erase(const Region& region);

  /// Sets a note, or removes it when given no value.
  void set_metadata(std::string_view key, std::optional<std::string_view> value);

  /// Rebuilds a stale finger tree now, without waiting until enough has changed to pay for it.
  /// The other kinds' locators are always current.
  void refresh_locator();
};

}  // namespace quadrille
