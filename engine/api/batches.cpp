// Many queries in one call.

#include "engine/access.hpp"
#include "engine/api/neighbors.hpp"
#include "engine/parallel.hpp"
#include "engine/query/batch_order.hpp"
#include "engine/query/region_scan.hpp"

#include <numeric>

namespace quadrille {
namespace {

using detail::OpenIndex;

/// The queries of a batch, in runs of neighbours that one thread takes at a time.
class Runs {
 public:
  Runs(const OpenIndex& index, std::span<const double> queries, std::size_t corners,
       unsigned threads)
      : queries_(queries),
        dimensions_(index.descriptor().layout.dimensions),
        width_(corners * dimensions_),
        threads_(index.writable() ? 1 : detail::thread_count(threads)) {
    if (index.arguments().items_in(queries, width_) > UINT32_MAX) {
      index.arguments().refuse("a batch holds fewer than 2^32 queries");
    }
    order_ = detail::batch_order(queries, width_, dimensions_);
  }

  [[nodiscard]] std::size_t queries() const { return order_.size(); }
  [[nodiscard]] std::size_t number_of(std::span<const double> query) const {
    return (query.data() - queries_.data()) / width_;
  }

  /// Calls `answer(run, number, query)` for every query.
  template <class Answer>
  void answer_all(Answer answer) const {
    for_each_run([&](std::size_t run, std::span<const std::uint32_t> numbers) {
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        __builtin_prefetch(&queries_[numbers[std::min(i + 8, numbers.size() - 1)] * width_]);
        try {
          answer(run, numbers[i], queries_.subspan(numbers[i] * width_, width_));
        } catch (const Error& error) {
          if (error.code() != ErrorCode::invalid_argument) throw;
          throw Error(error.code(), error.what() + (" (at offset " + std::to_string(numbers[i]) +
                                                    " of the batch)"));
        }
      }
    });
  }

  /// `append(query, values)` adds one query's answers to its run's.
  template <class T, class Append>
  [[nodiscard]] Batch<T> gather(Append append) const {
    struct alignas(64) Answers {
      std::vector<T> values;
      std::vector<T> scratch;
      std::vector<std::size_t> sizes;
    };
    std::vector<Answers> runs(run_count());
    answer_all([&](std::size_t run, std::size_t /*number*/, std::span<const double> query) {
      Answers& answers = runs[run];
      append(query, answers.scratch);
      answers.values.insert(answers.values.end(), answers.scratch.begin(), answers.scratch.end());
      answers.sizes.push_back(answers.scratch.size());
    });

    Batch<T> batch;
    batch.offsets.resize(queries() + 1);
    for (std::size_t i = 0; i < queries(); ++i) {
      batch.offsets[order_[i] + 1] = runs[i / run_length].sizes[i % run_length];
    }
    std::partial_sum(batch.offsets.begin(), batch.offsets.end(), batch.offsets.begin());
    batch.values.resize(batch.offsets.back());
    for_each_run([&](std::size_t run, std::span<const std::uint32_t> numbers) {
      const Answers answers = std::move(runs[run]);
      const T* next = answers.values.data();
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        T* place = batch.values.data() + batch.offsets[numbers[i]];
        for (std::size_t left = answers.sizes[i]; left > 0; --left) *place++ = *next++;
      }
    });
    return batch;
  }

  [[nodiscard]] std::unique_ptr<detail::RegionTest> box_test(const OpenIndex& index,
                                                             std::span<const double> box) const {
    return make_box_test(index.arguments(), box.first(dimensions_), box.last(dimensions_),
                         detail::Relation::intersects);
  }

 private:
  static constexpr std::size_t run_length = 1024;

  [[nodiscard]] std::size_t run_count() const { return (queries() + run_length - 1) / run_length; }

  template <class Work>
  void for_each_run(Work work) const {
    detail::parallel_for(run_count(), threads_, [&](std::size_t run) {
      const std::size_t start = run * run_length;
      work(run, std::span(order_).subspan(start, std::min(run_length, queries() - start)));
    });
  }

  std::span<const double> queries_;
  std::size_t dimensions_;
  std::size_t width_;
  unsigned threads_;
  std::vector<std::uint32_t> order_;
};

/// For each region a point to order it by. Similar regions get close ones, but for polygons.
std::vector<double> anchors_of(const OpenIndex& index, std::span<const Region> regions) {
  const std::size_t dimensions = index.descriptor().layout.dimensions;
  std::vector<double> anchors;
  anchors.reserve(regions.size() * dimensions);
  const auto anchor_of = [](const auto& region) {
    if constexpr (requires { region.min; }) return region.min;
    if constexpr (requires { region.box; }) return region.box.min;
    if constexpr (requires { region.center; }) return region.center;
    if constexpr (requires { region.normal; }) return region.normal;
    return Point();
  };
  for (const Region& region : regions) {
    const Point anchor = std::visit(anchor_of, region);
    anchors.insert(anchors.end(), anchor.data(), anchor.data() + dimensions);
  }
  return anchors;
}

}  // namespace

Batch<Neighbor> Index::nearest_batch(std::span<const double> points, std::size_t k,
                                     const NearestOptions& options, unsigned threads) const {
  const std::shared_ptr<OpenIndex> index = detail::Access::state(*this);
  return Runs(*index, points, 1, threads).gather<Neighbor>([&](auto point, auto& neighbors) {
    detail::nearest_with(index, point, k, options, neighbors);
  });
}

Batch<Id> Index::search_batch(std::span<const double> boxes, unsigned threads) const {
  const OpenIndex& index = *detail::Access::state(*this);
  const Runs runs(index, boxes, 2, threads);
  return runs.gather<Id>([&](auto box, std::vector<Id>& ids) {
    search_region(index.tree(), *runs.box_test(index, box), ids);
  });
}

Batch<Id> Index::search_batch(std::span<const Region> regions, unsigned threads) const {
  const OpenIndex& index = *detail::Access::state(*this);
  const std::vector<double> anchors = anchors_of(index, regions);
  const Runs runs(index, anchors, 1, threads);
  return runs.gather<Id>(
      [&](auto anchor, std::vector<Id>& ids) { search(regions[runs.number_of(anchor)], ids); });
}

std::vector<std::uint64_t> Index::count_batch(std::span<const Region> regions,
                                              unsigned threads) const {
  const OpenIndex& index = *detail::Access::state(*this);
  const std::vector<double> anchors = anchors_of(index, regions);
  std::vector<std::uint64_t> counts(regions.size());
  Runs(index, anchors, 1, threads).answer_all([&](std::size_t /*run*/, std::size_t number, auto) {
    counts[number] = count(regions[number]);
  });
  return counts;
}

std::vector<std::uint64_t> Index::count_batch(std::span<const double> boxes,
                                              unsigned threads) const {
  const OpenIndex& index = *detail::Access::state(*this);
  const Runs runs(index, boxes, 2, threads);
  std::vector<std::uint64_t> counts(runs.queries());
  runs.answer_all([&](std::size_t /*run*/, std::size_t number, auto box) {
    counts[number] = count_region(index.tree(), *runs.box_test(index, box));
  });
  return counts;
}

}  // namespace quadrille
