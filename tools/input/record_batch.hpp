#pragma once

#include <quadrille/geometry.hpp>
#include <quadrille/options.hpp>
#include <quadrille/results.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// What the records of an input are.
struct Layout {
  Space space = Space::planar;
  std::size_t dimensions = 2;
  Shape shape = Shape::point;

  /// What the input itself says, which flags can overrule. Nothing for plain x and y.
  std::optional<Space> stated_space = {};

  /// The input's names for the columns that hold the coordinates.
  std::vector<std::string> coordinate_names = {};

  /// The coordinates of one record.
  [[nodiscard]] std::size_t width() const { return dimensions * (shape == Shape::box ? 2 : 1); }
};

/// Why an index would refuse a place. Readers ask first, since only they can say where it stood.
struct PlaceFault {
  std::size_t coordinate;
  std::string_view reason;  ///< Follows the value: "is not a finite number".
};
std::optional<PlaceFault> find_fault(std::span<const double> coordinates, const Layout& layout);

/// Rows that gave no record.
struct BadRows {
  static constexpr std::size_t most_shown = 5;

  std::uint64_t count = 0;
  std::vector<std::string> first;  ///< Their messages, each with its place.

  /// Wording a message takes long, so `describe` is called only for those that are shown.
  template <class Describe>
  void add(const Describe& describe) {
    if (count++ < most_shown) first.push_back(describe());
  }
  void merge(const BadRows& later);
};

/// The records of one piece of an input, in its order, each acceptable to an index of its layout.
struct RecordBatch {
  /// A part of `payload_bytes`. The members of a MultiPoint share theirs.
  struct Slice {
    std::size_t offset = 0;
    std::size_t size = 0;
  };

  std::size_t size = 0;
  std::vector<double> coordinates;
  std::vector<Id> ids;          ///< Empty unless the input names them.
  std::vector<Slice> payloads;  ///< Only as far as the last record that has one.
  std::string payload_bytes;

  BadRows bad_rows;
  std::uint64_t comments = 0;
  std::uint64_t short_rows = 0;  ///< Loaded although they lack their last attributes.

  void add(std::span<const double> place, std::optional<Id> id, Slice payload) {
    for (const double coordinate : place) coordinates.push_back(coordinate);
    if (id) ids.push_back(*id);
    if (payload.size > 0) {
      payloads.resize(size);
      payloads.push_back(payload);
    }
    ++size;
  }

  /// What has been appended to `payload_bytes` from `offset` on. Throws `BadRow` if too large.
  Slice finish_payload(std::size_t offset);

  [[nodiscard]] std::string_view payload(std::size_t record) const {
    if (record >= payloads.size()) return {};
    return std::string_view(payload_bytes).substr(payloads[record].offset, payloads[record].size);
  }
};

/// Throws `BadRow`, naming the column, unless the text is a whole number that fits an id.
Id read_id(std::string_view text, std::string_view column);

}  // namespace quadrille::tools
