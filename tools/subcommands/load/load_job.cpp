#include "tools/subcommands/load/load_job.hpp"

#include "tools/input/feature_records.hpp"
#include "tools/input/file_stream.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/parallel_parse.hpp"
#include "tools/subcommands/load/index_choice.hpp"
#include "tools/subcommands/load/interruption.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace quadrille::tools {

std::size_t LoadJob::buffer_bytes(const LoadSettings& settings) {
  return settings.one_by_one ? settings.memory_bytes : settings.memory_bytes / 8;
}

LoadJob::LoadJob(const LoadSettings& settings, Database& database, std::string index)
    : settings_(settings), database_(database), read_options_(settings.read) {
  summary_.database = settings.database;
  summary_.index = std::move(index);

  const Snapshot snapshot = database.read();
  if (!snapshot.has_index(summary_.index) || settings.if_exists == IfExists::replace) return;
  if (settings.if_exists == IfExists::fail) {
    throw std::runtime_error(fmt::format(
        "{} already has the index {}. Give --append to add to it, --replace to replace it, or "
        "--index NAME to make another.",
        summary_.database, excerpt(summary_.index)));
  }
  const Index existing = snapshot.index(summary_.index);
  const IndexInfo info = existing.info();
  check_flags_match(settings, summary_.index, info.options);
  adopt(info.options);
  columns_ = Columns(info.metadata);
  last_id_ = existing.greatest_id().value_or(0);
  summary_.records_before = info.count;
}

LoadSummary LoadJob::run() && {
  const auto start = std::chrono::steady_clock::now();
  for (const std::string& path : settings_.inputs) {
    const auto size = input_size(path);
    total_bytes_ = size && total_bytes_ ? std::optional(*total_bytes_ + *size) : std::nullopt;
  }
  progress_.begin("Reading");
  for (const std::string& path : settings_.inputs) read_input(path);

  if (!options_settled_)
    adopt(new_index_options(settings_, geometry_layout({}, {}, read_options_)));
  if (!sink_) open_sink();
  // A Ctrl-C also ends the program that feeds a pipe, and that looks like the end of the input.
  Interruption::check();
  progress_.begin("Building");
  sink_->finish();
  progress_.erase();

  if (settings_.read.attributes) summary_.attributes = columns_.attributes();
  summary_.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return std::move(summary_);
}

void LoadJob::read_input(const std::string& path) {
  const auto reader = open_reader(path, read_options_,
                                  [this](std::uint64_t position) { report_reading(position); });
  summary_.inputs.push_back({input_name(path), {}});
  if (const std::optional<Layout>& layout = reader->layout()) {
    if (!options_settled_) {
      adopt(new_index_options(settings_, *layout));
      columns_.set_coordinates(layout->coordinate_names);
    }
    check_input_matches(settings_, input_name(path), *layout, summary_.options);
    if (!sink_) open_sink();
    parse_all(*reader, columns_, settings_.threads, [this](RecordBatch& batch) { consume(batch); });
    store_columns();
  }
  summary_.inputs.back().description = reader->describe();
  finished_bytes_ += total_bytes_ ? input_size(path).value_or(0) : 0;
}

/// From now on, inputs are read as records of such an index.
void LoadJob::adopt(const IndexOptions& options) {
  summary_.options = options;
  options_settled_ = true;
  read_options_.space = options.space;
  read_options_.dimensions = options.dimensions;
  read_options_.boxes = options.shape == Shape::box;
}

void LoadJob::open_sink() {
  constexpr std::size_t least_memory = std::size_t{1} << 20;
  const LoadOptions load{
      .if_exists = settings_.if_exists,
      .memory_bytes = std::max(settings_.memory_bytes - buffer_bytes(settings_), least_memory),
      .threads = settings_.threads,
      .scratch_directory = settings_.scratch_directory,
      .progress = [this](double share) {
        progress_.update(share,
                         static_cast<std::uint64_t>(share * static_cast<double>(summary_.records)));
        return !Interruption::requested();
      }};
  const auto open = settings_.one_by_one ? open_put_sink : open_bulk_sink;
  sink_ = open(database_, summary_.index, summary_.options, load);
  store_columns();
}

void LoadJob::consume(RecordBatch& batch) {
  if (batch.bad_rows.count > 0 && !settings_.skip_bad) {
    throw std::runtime_error(batch.bad_rows.first.front() +
                             "\nNothing was loaded. --skip-bad leaves such rows out.");
  }
  summary_.skipped.merge(batch.bad_rows);
  // At once, so that names that take too much room are refused before the rest is read.
  if (columns_.attributes().size() != stored_attributes_) store_columns();
  if (!settings_.read.id) number_records(batch);
  sink_->add(batch);

  summary_.records += batch.size;
  summary_.inputs.back().records += batch.size;
  summary_.inputs.back().comments += batch.comments;
  summary_.inputs.back().short_rows += batch.short_rows;
  Interruption::check();
}

void LoadJob::number_records(RecordBatch& batch) {
  if (batch.size > std::numeric_limits<Id>::max() - last_id_) {
    throw std::runtime_error(
        fmt::format("{}: there are too few ids left after {}; name them with --id",
                    summary_.database, last_id_));
  }
  batch.ids.resize(batch.size);
  std::iota(batch.ids.begin(), batch.ids.end(), last_id_ + 1);
  last_id_ += batch.size;
}

void LoadJob::store_columns() {
  try {
    for (const auto& [key, value] : columns_.to_metadata()) sink_->set_metadata(key, value);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid_argument) throw;
    throw InputError(summary_.inputs.back().name,
                     fmt::format("the names of the attributes take more than the limit of {} MiB "
                                 "(--no-attributes leaves them out)",
                                 max_metadata_bytes >> 20));
  }
  stored_attributes_ = columns_.attributes().size();
}

void LoadJob::report_reading(std::uint64_t position) {
  Interruption::check();
  std::optional<double> share;
  if (total_bytes_ > 0)
    share = static_cast<double>(finished_bytes_ + position) / static_cast<double>(*total_bytes_);
  // While someone types the input, there is nothing to show yet.
  if (share || summary_.records > 0) progress_.update(share, summary_.records);
}

}  // namespace quadrille::tools
