#include "tools/subcommands/query/near.hpp"

#include "tools/arguments/places.hpp"
#include "tools/arguments/standard_input.hpp"
#include "tools/output/record_writer.hpp"
#include "tools/subcommands/query/neighbor_printer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace quadrille::tools {
namespace {

/// What -k, --radius, a region and --where ask about each point.
class NearSearch {
 public:
  NearSearch(const IndexToRead& source, const AttributeFilter& filter, const Arguments& arguments)
      : index_(source.index),
        dimensions_(source.info.options.dimensions),
        k_(arguments.whole_number("-k").value_or(std::numeric_limits<std::uint64_t>::max())),
        threads_(static_cast<unsigned>(arguments.whole_number("--threads", 0, 1024).value_or(0))) {
    if (const auto radius = arguments.value("--radius")) {
      options_.max_distance = parse_distance("--radius", *radius, source.info.options);
    }
    options_.region = parse_region(arguments, source.info.options);
    if (!filter.empty()) {
      options_.filter = [&filter](const Hit& hit) { return filter.accepts(hit.payload()); };
    }
  }

  /// How many points to answer at a time, so that their answers fit in memory.
  [[nodiscard]] std::size_t batch_size() const {
    return std::clamp<std::uint64_t>(most_neighbors_held / std::max<std::uint64_t>(k_, 1), 1,
                                     most_points_held);
  }

  /// Calls `visit(number of the point, neighbour)` for the points in turn, nearest first.
  void for_each(std::span<const double> points,
                const std::function<void(std::size_t, const Neighbor&)>& visit) const {
    if (k_ > most_neighbors_held) {  // There is one point, whose answer may be the whole index.
      std::uint64_t taken = 0;
      for (const Neighbor& neighbor : index_.by_distance(Point(points), options_)) {
        visit(0, neighbor);
        if (++taken == k_) break;
      }
      return;
    }
    const Batch<Neighbor> answers = index_.nearest_batch(points, k_, options_, threads_);
    for (std::size_t query = 0; query < answers.size(); ++query) {
      for (const Neighbor& neighbor : answers[query]) visit(query, neighbor);
    }
  }

  [[nodiscard]] std::vector<std::uint64_t> count(std::span<const double> points) const {
    std::vector<std::uint64_t> counts(points.size() / dimensions_);
    if (options_.region || options_.filter || k_ <= most_neighbors_held) {
      for_each(points, [&](std::size_t query, const Neighbor& /*neighbor*/) { ++counts[query]; });
    } else {
      const double radius = std::min(options_.max_distance, std::numeric_limits<double>::max());
      counts.front() = std::min(k_, index_.count(Ball{Point(points), radius}));
    }
    return counts;
  }

 private:
  static constexpr std::uint64_t most_neighbors_held = 1 << 20;
  static constexpr std::uint64_t most_points_held = 1 << 18;

  const Index& index_;
  std::size_t dimensions_;
  std::uint64_t k_;
  unsigned threads_;
  NearestOptions options_;
};

struct PointBatch {
  std::uint64_t first_row = 0;
  std::vector<double> coordinates;
  std::vector<std::uint64_t> line_numbers;
};

/// A refused batch does not say where its bad point came from, so this asks about each alone.
void blame_refused_point(const IndexToRead& source, const PointBatch& batch) {
  const std::size_t dimensions = source.info.options.dimensions;
  for (std::size_t query = 0; query < batch.line_numbers.size(); ++query) {
    const Point point(std::span(batch.coordinates).subspan(query * dimensions, dimensions));
    try {
      static_cast<void>(source.index.nearest(point, 1));
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid_argument) throw;
      refuse_input_line(batch.line_numbers[query], error.what());
    }
  }
}

/// Calls `answer` for each batch of input points, and `flush` before waiting for more.
void for_each_point_batch(const IndexToRead& source, std::size_t batch_size,
                          const std::function<void(const PointBatch&)>& answer,
                          const std::function<void()>& flush) {
  InputPoints input(source.info.options);
  while (true) {
    PointBatch batch;
    batch.first_row = input.row() + 1;
    while (const std::optional<Point> point = input.next()) {
      batch.coordinates.insert(batch.coordinates.end(), point->begin(), point->end());
      batch.line_numbers.push_back(input.line_number());
      if (batch.line_numbers.size() == batch_size || !input.ready()) break;
    }
    if (batch.line_numbers.empty()) return;
    try {
      answer(batch);
    } catch (const Error& error) {
      if (error.code() == ErrorCode::invalid_argument) blame_refused_point(source, batch);
      throw;
    }
    if (!input.ready()) flush();
  }
}

void count_near_each(const IndexToRead& source, const NearSearch& search, RecordFormat format) {
  const bool json = format == RecordFormat::jsonl || format == RecordFormat::geojson;
  Output output;
  if (!json && format != RecordFormat::ids) output.text() = "query,count\n";
  const auto answer = [&](const PointBatch& batch) {
    std::uint64_t row = batch.first_row;
    for (const std::uint64_t count : search.count(batch.coordinates)) {
      output.text() += json ? fmt::format("{{\"query\":{},\"count\":{}}}\n", row, count)
                            : fmt::format("{},{}\n", row, count);
      output.flush_if_full();
      ++row;
    }
  };
  for_each_point_batch(source, search.batch_size(), answer, [&] { output.flush(); });
  output.flush();
}

}  // namespace

void query_near(const IndexToRead& source, const AttributeFilter& filter,
                const Arguments& arguments) {
  const NearSearch search(source, filter, arguments);
  const std::string near = arguments.values("--near").front();
  RecordStyle style(arguments);
  style.distance = true;
  style.query = near == "-";
  const Point point = style.query ? Point() : parse_point("--near", near, source.info.options);

  if (arguments.has("--count")) {
    if (style.query) {
      count_near_each(source, search, style.format);
    } else {
      print(fmt::format("{}\n", search.count(point).front()));
    }
    return;
  }

  NeighborPrinter printer(source.index, source.info, style);
  const auto answer = [&](std::span<const double> points, std::uint64_t first_row) {
    search.for_each(points, [&](std::size_t query, const Neighbor& neighbor) {
      printer.add(first_row + query, neighbor);
    });
  };
  if (style.query) {
    for_each_point_batch(
        source, search.batch_size(),
        [&](const PointBatch& batch) { answer(batch.coordinates, batch.first_row); },
        [&] { printer.flush(); });
  } else {
    answer(point, 1);
  }
  printer.finish();
}

}  // namespace quadrille::tools
