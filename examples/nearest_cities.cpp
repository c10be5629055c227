// Bulk-loads cities.csv, then finds the cities nearest to the loneliest places on Earth.
#include <quadrille/quadrille.hpp>

#include <cmath>
#include <fstream>
#include <iostream>
#include <string>

using namespace quadrille;

/// Cuts the last field off a row. Only the first can hold a comma.
std::string pop_field(std::string& row) {
  const std::size_t comma = row.rfind(',');
  std::string field = row.substr(comma + 1);
  row.erase(comma);
  return field;
}

void load_cities(Database& database, const std::string& path) {
  std::ifstream csv(path);
  std::string row;
  if (!std::getline(csv, row)) throw std::runtime_error("cannot read " + path);

  BulkLoader loader(database, "cities", {.space = Space::geographic},
                    {.if_exists = IfExists::replace});
  for (Id id = 1; std::getline(csv, row); ++id) {  // name,country,population,lon,lat
    const double latitude = std::stod(pop_field(row));
    const double longitude = std::stod(pop_field(row));
    pop_field(row);
    const std::string country = pop_field(row);
    loader.add(id, Point{longitude, latitude}, row.append(", ").append(country));
  }
  std::cout << "Loaded " << loader.finish() << " cities\n";
}

void show_nearest(const Index& cities, const std::string& name, const Point& place) {
  std::cout << name << '\n';
  for (const auto& [id, metres] : cities.nearest(place, 2)) {
    std::cout << "  " << std::lround(metres / 1000) << " km to " << cities.get(id)->payload << '\n';
  }
}

int main(int argc, char** argv) try {
  auto database = Database::open("cities.qdb", {.mode = Mode::create});
  load_cities(database, argc > 1 ? argv[1] : "cities.csv");

  const Snapshot snapshot = database.read();
  const Index cities = snapshot.index("cities");
  show_nearest(cities, "The North Pole", {0, 90});
  show_nearest(cities, "Point Nemo", {-123.393, -48.877});
  show_nearest(cities, "Tristan da Cunha", {-12.311, -37.067});
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
