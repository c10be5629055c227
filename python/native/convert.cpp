#include "python/native/convert.hpp"

namespace quadrille::python {
namespace {

template <class Enum>
struct Choice {
  Choice(Enum choice) : value(choice), name(to_string(choice)) {}
  Choice(Enum choice, std::string_view called) : value(choice), name(called) {}

  Enum value;
  std::string_view name;
};

template <class Enum>
Enum choose(std::string_view what, std::string_view name,
            std::initializer_list<Choice<Enum>> choices) {
  std::string names;
  for (const Choice<Enum>& choice : choices) {
    if (choice.name == name) return choice.value;
    names += (names.empty() ? "'" : ", '") + std::string(choice.name) + "'";
  }
  throw Error(ErrorCode::invalid_argument,
              std::string(what) + " must be one of " + names + ", not '" + std::string(name) + "'");
}

}  // namespace

Box box_of(std::span<const double> corners) {
  return {Point(corners.first(corners.size() / 2)), Point(corners.subspan(corners.size() / 2))};
}

void append(std::vector<double>& coordinates, const Point& point) {
  coordinates.insert(coordinates.end(), point.begin(), point.end());
}

std::vector<double> corners_of(const Box& box) {
  std::vector<double> corners;
  append(corners, box.min);
  append(corners, box.max);
  return corners;
}

py::list to_bytes(const std::vector<std::string>& texts) {
  py::list list;
  for (const std::string& text : texts) list.append(py::bytes(text));
  return list;
}

py::dict to_bytes(const Metadata& metadata) {
  py::dict notes;
  for (const auto& [key, value] : metadata) notes[py::bytes(key)] = py::bytes(value);
  return notes;
}

std::size_t region_count(const Regions& regions) {
  return std::holds_alternative<Polygon>(regions) ? 1 : row_count(std::get<0>(regions).second);
}

Region region_at(const Regions& regions, std::size_t number) {
  if (const auto* polygon = std::get_if<Polygon>(&regions)) return *polygon;
  const auto& [form, table] = std::get<0>(regions);
  const std::span<const double> row = row_of(table, number);
  if (form == "box") return box_of(row);
  if (form == "within") return Within{box_of(row)};
  if (form == "containing") return Containing{box_of(row)};
  const Point point(row.first(row.size() - 1));
  if (form == "ball") return Ball{point, row.back()};
  return HalfSpace{point, row.back()};
}

IndexOptions options_of(const IndexSettings& settings) {
  const auto& [kind, space, dimensions, leaf_capacity, balance, shape] = settings;
  return {
      .kind = choose<Kind>(
          "kind", kind,
          {Kind::pr, Kind::compressed, Kind::dynamic, Kind::bintree, Kind::point, Kind::kd}),
      .space = choose<Space>("space", space, {Space::planar, Space::geographic}),
      .dimensions = dimensions,
      .leaf_capacity = leaf_capacity,
      .balance = choose<Balance>(
          "balance", balance, {Balance::automatic, Balance::none, Balance::median, Balance::vtmr}),
      .shape = choose<Shape>("shape", shape, {Shape::point, Shape::box})};
}

IndexSettings settings_of(const IndexOptions& options) {
  return IndexSettings(to_string(options.kind), to_string(options.space), options.dimensions,
                       options.leaf_capacity, to_string(options.balance), to_string(options.shape));
}

Mode mode_named(std::string_view name) {
  return choose<Mode>(
      "mode", name,
      {{Mode::read_only, "read_only"}, {Mode::read_write, "read_write"}, {Mode::create, "create"}});
}

IfExists if_exists_named(std::string_view name) {
  return choose<IfExists>(
      "if_exists", name,
      {{IfExists::fail, "fail"}, {IfExists::append, "append"}, {IfExists::replace, "replace"}});
}

LocateMethod method_named(std::string_view name) {
  return choose<LocateMethod>("method", name,
                              {LocateMethod::automatic, LocateMethod::descent, LocateMethod::hash,
                               LocateMethod::finger, LocateMethod::skip});
}

}  // namespace quadrille::python
