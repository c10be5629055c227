// Values on their way in and out. The Python package has checked types and shapes beforehand.
#pragma once

#include "python/native/gil.hpp"

#include <quadrille/quadrille.hpp>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <variant>
#include <vector>

namespace quadrille::python {

template <class T>
using Array = py::array_t<T, py::array::c_style>;

// Reading an array that a call's arguments keep alive needs no GIL.

template <class T>
std::span<const T> span_of(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

inline std::size_t row_count(const Array<double>& table) { return table.shape(0); }

inline std::span<const double> row_of(const Array<double>& table, std::size_t row) {
  return {table.data(row), static_cast<std::size_t>(table.shape(1))};
}

/// From the least corner and then the greatest.
Box box_of(std::span<const double> corners);

/// A flat array that takes over the vector's memory.
template <class T>
Array<T> to_array(std::vector<T> values) {
  auto owner = std::make_unique<std::vector<T>>(std::move(values));
  const py::capsule base(owner.get(),
                         [](void* held) { delete static_cast<std::vector<T>*>(held); });
  const std::vector<T>& kept = *owner.release();
  return Array<T>(kept.size(), kept.data(), base);
}

void append(std::vector<double>& coordinates, const Point& point);
std::vector<double> corners_of(const Box& box);

/// Names and notes may be any bytes, so the package decodes them.
py::list to_bytes(const std::vector<std::string>& texts);
py::dict to_bytes(const Metadata& metadata);

/// Regions of one form: its name with a row of numbers for each, or a polygon.
using Regions = std::variant<std::pair<std::string, Array<double>>, Polygon>;

std::size_t region_count(const Regions& regions);
Region region_at(const Regions& regions, std::size_t number);

/// Records to write: ids, a row of coordinates for each, and perhaps payloads.
struct NewRecords {
  const Array<Id>& ids;
  const Array<double>& coordinates;
  const std::optional<std::vector<std::string>>& payloads;
  bool boxes;

  /// Calls `write(id, point or box, payload)` for each.
  template <class Write>
  void for_each(Write write) const {
    for (std::size_t i = 0; i < row_count(coordinates); ++i) {
      const std::string_view payload = payloads ? payloads->at(i) : std::string_view();
      if (boxes) {
        write(ids.at(i), box_of(row_of(coordinates, i)), payload);
      } else {
        write(ids.at(i), Point(row_of(coordinates, i)), payload);
      }
    }
  }
};

/// Kind, space, dimensions, leaf capacity, balance and shape.
using IndexSettings =
    std::tuple<std::string, std::string, std::size_t, std::size_t, std::string, std::string>;

IndexOptions options_of(const IndexSettings& settings);
IndexSettings settings_of(const IndexOptions& options);

Mode mode_named(std::string_view name);
IfExists if_exists_named(std::string_view name);
LocateMethod method_named(std::string_view name);

}  // namespace quadrille::python
