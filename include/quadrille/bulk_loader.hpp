#pragma once

#include <quadrille/database.hpp>
#include <quadrille/export.hpp>
#include <quadrille/geometry.hpp>
#include <quadrille/options.hpp>
#include <quadrille/results.hpp>

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace quadrille {

namespace detail {
class Load;
}

/// Builds an index from any number of records, within a memory budget and on every core. It is
/// much faster than `put`, and packs the file better.
///
/// The database is untouched until `finish`, and readers see its old state until that returns. A
/// load that is dropped, fails or is killed changes nothing. One thread at a time may use it.
class QUADRILLE_API BulkLoader {
 public:
  /// Refuses bad options, and an index that `load.if_exists` forbids, at once.
  BulkLoader(Database& database, std::string_view name, const IndexOptions& options,
             const LoadOptions& load = {});
  BulkLoader(BulkLoader&& other) noexcept;
  BulkLoader& operator=(BulkLoader&& other) noexcept;
  ~BulkLoader();

  /// After `ErrorCode::invalid_argument` the record is left out and the load can go on.
  void add(Id id, const Point& point, std::string_view payload = {});
  void add(Id id, const Box& box, std::string_view payload = {});

  /// Adds records without payloads. `coordinates` holds each one's point in turn, or its least
  /// and then its greatest corner. If one is refused, those before it have been added.
  void add(std::span<const Id> ids, std::span<const double> coordinates);

  /// A note to publish together with the records.
  void set_metadata(std::string_view key, std::string_view value);

  /// Builds the index, commits it durably, and returns the number of records added. It writes, so
  /// it waits as `Database::write` does. An id that repeats, or that an appended-to index already
  /// has, throws `ErrorCode::already_exists`. Either way the load has ended.
  std::uint64_t finish();

 private:
  std::unique_ptr<detail::Load> load_;
};

}  // namespace quadrille
