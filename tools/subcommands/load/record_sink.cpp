#include "tools/subcommands/load/record_sink.hpp"

#include <quadrille/bulk_loader.hpp>

#include <fmt/format.h>

#include <span>

namespace quadrille::tools {
namespace {

/// Calls `store` with the id, the point or box, and the payload of each record.
template <class Store>
void for_each_in_batch(const RecordBatch& batch, const IndexOptions& options, const Store& store) {
  std::span<const double> rest = batch.coordinates;
  const auto take_point = [&] {
    const Point point(rest.first(options.dimensions));
    rest = rest.subspan(options.dimensions);
    return point;
  };
  for (std::size_t record = 0; record < batch.size; ++record) {
    if (options.shape == Shape::box) {
      store(batch.ids[record], Box{take_point(), take_point()}, batch.payload(record));
    } else {
      store(batch.ids[record], take_point(), batch.payload(record));
    }
  }
}

class BulkSink : public RecordSink {
 public:
  BulkSink(Database& database, const std::string& index, const IndexOptions& options,
           const LoadOptions& load)
      : options_(options), loader_(database, index, options, load) {}

  void add(const RecordBatch& batch) override {
    if (batch.payloads.empty()) {
      loader_.add(batch.ids, batch.coordinates);
      return;
    }
    for_each_in_batch(batch, options_, [&](Id id, const auto& place, std::string_view payload) {
      loader_.add(id, place, payload);
    });
  }

  void set_metadata(std::string_view key, std::string_view value) override {
    loader_.set_metadata(key, value);
  }
  void finish() override { loader_.finish(); }

 private:
  IndexOptions options_;
  BulkLoader loader_;
};

class PutSink : public RecordSink {
 public:
  PutSink(Database& database, const std::string& index, const IndexOptions& options,
          IfExists if_exists)
      : options_(options), transaction_(database.write()) {
    if (if_exists == IfExists::replace && transaction_.has_index(index))
      transaction_.drop_index(index);
    const bool append = if_exists == IfExists::append && transaction_.has_index(index);
    index_ = append ? transaction_.index(index) : transaction_.create_index(index, options);
    size_ = index_.size();
  }

  void add(const RecordBatch& batch) override {
    for_each_in_batch(batch, options_, [&](Id id, const auto& place, std::string_view payload) {
      index_.put(id, place, payload);
      if (index_.size() != ++size_) {
        throw Error(ErrorCode::already_exists,
                    fmt::format("the id {} repeats, or the index has it already", id));
      }
    });
  }

  void set_metadata(std::string_view key, std::string_view value) override {
    index_.set_metadata(key, value);
  }

  void finish() override {
    index_.refresh_locator();
    transaction_.commit();
  }

 private:
  IndexOptions options_;
  WriteTransaction transaction_;
  WritableIndex index_;
  std::uint64_t size_ = 0;
};

}  // namespace

std::unique_ptr<RecordSink> open_bulk_sink(Database& database, const std::string& index,
                                           const IndexOptions& options, const LoadOptions& load) {
  return std::make_unique<BulkSink>(database, index, options, load);
}

std::unique_ptr<RecordSink> open_put_sink(Database& database, const std::string& index,
                                          const IndexOptions& options, const LoadOptions& load) {
  return std::make_unique<PutSink>(database, index, options, load.if_exists);
}

}  // namespace quadrille::tools
