// From geometries to records, for every format that has them.
#pragma once

#include "tools/attributes.hpp"
#include "tools/input/feature.hpp"
#include "tools/input/reader.hpp"
#include "tools/input/record_batch.hpp"

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// Planar points are 3-D if all of those in the sample have a z.
Layout geometry_layout(std::optional<Space> stated, std::span<const Feature> sample,
                       const ReadOptions& options);

/// The same, unless `options` take the coordinates from properties or the features state 3-D boxes.
Layout feature_layout(std::optional<Space> stated, std::span<const Feature> sample,
                      const ReadOptions& options);

/// For `Reader::describe`: where the coordinates of features come from.
std::string describe_feature_places(const Layout& layout);

/// `name`, or a longer one if the feature has a property of that name.
std::string unused_name(const Feature& feature, std::string name);

/// The attribute's number. Throws `BadRow` if it is new and there are too many already.
std::size_t attribute_number(Columns& columns, std::string_view name);

/// The attributes of one row or feature.
struct RowAttributes {
  std::function<void(PayloadWriter&)> write;

  /// The number of the attribute for a z that is not a coordinate. Both are unset to keep none.
  std::function<std::size_t()> height;
};

/// Adds a record for each point of the geometry, or one for its bounds. Throws `BadRow`, having
/// added none.
void add_geometry(RecordBatch& batch, const Geometry& geometry, const Layout& layout,
                  std::optional<Id> id, const RowAttributes& attributes);

/// As `add_geometry`, with the id and attributes that `options` ask for.
void add_feature(RecordBatch& batch, const Feature& feature, const Layout& layout,
                 const ReadOptions& options, Columns& columns);

}  // namespace quadrille::tools
