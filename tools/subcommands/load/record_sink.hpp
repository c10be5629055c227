#pragma once

#include "tools/input/record_batch.hpp"

#include <quadrille/database.hpp>
#include <quadrille/options.hpp>

#include <memory>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// Where a load's records go. Nothing shows in the database before `finish`, and an id that is
/// taken throws `ErrorCode::already_exists` by then.
class RecordSink {
 public:
  RecordSink() = default;
  RecordSink(const RecordSink&) = delete;
  RecordSink& operator=(const RecordSink&) = delete;
  virtual ~RecordSink() = default;

  /// Every record of the batch must have its id.
  virtual void add(const RecordBatch& batch) = 0;
  virtual void set_metadata(std::string_view key, std::string_view value) = 0;
  virtual void finish() = 0;
};

std::unique_ptr<RecordSink> open_bulk_sink(Database& database, const std::string& index,
                                           const IndexOptions& options, const LoadOptions& load);

/// Puts each record in turn, all in one transaction. Of `load`, only `if_exists` matters.
std::unique_ptr<RecordSink> open_put_sink(Database& database, const std::string& index,
                                          const IndexOptions& options, const LoadOptions& load);

}  // namespace quadrille::tools
