#pragma once

#include "tools/attributes.hpp"
#include "tools/input/reader.hpp"
#include "tools/input/record_batch.hpp"
#include "tools/subcommands/load/progress_bar.hpp"
#include "tools/subcommands/load/record_sink.hpp"
#include "tools/subcommands/load/settings.hpp"
#include "tools/subcommands/load/summary.hpp"

#include <quadrille/database.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace quadrille::tools {

/// One load, from its inputs to its commit. If it throws, the database is as it was.
class LoadJob {
 public:
  /// The part of `--memory` that is for the database's buffers. The bulk loader gets the rest.
  static std::size_t buffer_bytes(const LoadSettings& settings);

  LoadJob(const LoadSettings& settings, Database& database, std::string index);

  LoadSummary run() &&;

 private:
  void read_input(const std::string& path);
  void adopt(const IndexOptions& options);
  void open_sink();
  void consume(RecordBatch& batch);
  void number_records(RecordBatch& batch);
  void store_columns();
  void report_reading(std::uint64_t position);

  const LoadSettings& settings_;
  Database& database_;
  LoadSummary summary_;

  ReadOptions read_options_;
  bool options_settled_ = false;  ///< `summary_.options` are those of the index.
  Columns columns_;
  std::size_t stored_attributes_ = 0;
  Id last_id_ = 0;

  ProgressBar progress_;
  std::optional<std::uint64_t> total_bytes_ = 0;  ///< Unknown if an input is a pipe.
  std::uint64_t finished_bytes_ = 0;              ///< Of the inputs before the current one.

  std::unique_ptr<RecordSink> sink_;
};

}  // namespace quadrille::tools
