#include "tools/input/coordinate_names.hpp"
#include "tools/input/feature_readers.hpp"
#include "tools/input/feature_records.hpp"
#include "tools/input/feature_splitter.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/json.hpp"
#include "tools/input/limits.hpp"

#include <fmt/format.h>

#include <utility>

namespace quadrille::tools {
namespace {

class GeoJsonReader : public Reader {
 public:
  GeoJsonReader(TextInput input, ReadOptions options)
      : name_(input.name()),
        splitter_(std::move(input), max_feature_bytes),
        options_(std::move(options)) {
    do first_ = splitter_.next();
    while (first_ && first_->features.empty());
    crs_ = splitter_.crs();

    std::vector<Feature> sample;
    bool is_geojson = true;
    GeoJsonParser parser;
    for (std::size_t at = 0; first_ && at < first_->features.size(); ++at) {
      try {
        GeoJsonObject object = parser.parse(first_->text_of(first_->features[at]));
        if (crs_.empty()) crs_ = object.crs;
        is_geojson = is_geojson && !object.is_dumped_record;
        sample.push_back(std::move(object));
      } catch (const BadRow&) {
        continue;  // It is reported when its turn comes.
      }
    }
    if (is_geojson) stated_ = crs_.empty() ? Space::geographic : space_of_crs(crs_);
    layout_ = feature_layout(stated_, sample, options_);
  }

  [[nodiscard]] const std::optional<Layout>& layout() const override { return layout_; }

  std::optional<ParseJob> next() override {
    std::optional<FeatureChunk> chunk =
        first_ ? std::exchange(first_, std::nullopt) : splitter_.next();
    check_later_crs();
    if (!chunk) return std::nullopt;
    const std::size_t size = chunk->text.size();
    return ParseJob{size, [this, features = std::move(*chunk)](Columns& columns) {
                      return parse(features, columns);
                    }};
  }

  [[nodiscard]] std::vector<std::string> describe() const override {
    std::vector<std::string> lines = {crs_.empty() ? "GeoJSON"
                                                   : "GeoJSON in the system " + excerpt(crs_)};
    if (auto line = splitter_.input().decoding().describe(); !line.empty())
      lines.push_back(std::move(line));
    lines.push_back(describe_feature_places(*layout_));
    return lines;
  }

 private:
  [[nodiscard]] RecordBatch parse(const FeatureChunk& chunk, Columns& columns) const {
    RecordBatch batch;
    GeoJsonParser parser;
    for (const FeatureChunk::Extent& feature : chunk.features) {
      try {
        add_feature(batch, parser.parse(chunk.text_of(feature)), *layout_, options_, columns);
      } catch (const BadRow& fault) {
        batch.bad_rows.add([&] {
          // A whole collection is often on one line.
          return at_line(name_, chunk.line_at(feature.offset),
                         fmt::format("feature {}: {}", feature.number, fault.what()));
        });
      }
    }
    return batch;
  }

  /// The space had to be chosen before the first record was handed on.
  void check_later_crs() const {
    const std::string& crs = splitter_.crs();
    if (crs.empty() || space_of_crs(crs) == stated_ || options_.space ||
        !options_.coordinates.empty())
      return;
    throw InputError(name_,
                     fmt::format("the crs {} stands after features that were taken to be {}; "
                                 "give --space planar or --space geo",
                                 excerpt(crs), to_string(layout_->space)));
  }

  std::string name_;
  FeatureSplitter splitter_;
  ReadOptions options_;
  std::optional<FeatureChunk> first_;
  std::string crs_;
  std::optional<Space> stated_;
  std::optional<Layout> layout_;
};

}  // namespace

std::unique_ptr<Reader> open_geojson(TextInput input, const ReadOptions& options) {
  return std::make_unique<GeoJsonReader>(std::move(input), options);
}

}  // namespace quadrille::tools
