// Dispatches taxis: records that move, a filtered search, a polygon, and a snapshot of the past.
#include <quadrille/quadrille.hpp>

#include <iostream>
#include <string>

using namespace quadrille;

void start_the_day(Database& database) {
  WriteTransaction transaction = database.write();
  if (transaction.has_index("taxis")) transaction.drop_index("taxis");
  WritableIndex taxis = transaction.create_index("taxis");
  taxis.put(1, Point{1, 1}, "free");
  taxis.put(2, Point{4, 5}, "taken");
  taxis.put(3, Point{7, 8}, "free");
  transaction.commit();
}

/// Finding a taxi and taking it are one transaction, so no two passengers get the same one.
void hail(Database& database, const std::string& passenger, const Point& place) {
  WriteTransaction transaction = database.write();
  WritableIndex taxis = transaction.index("taxis");
  const auto is_free = [](const Hit& taxi) { return taxi.payload() == "free"; };
  const auto found = taxis.nearest(place, 1, {.filter = is_free});
  if (found.empty()) {
    std::cout << passenger << " walks\n";
    return;
  }
  const auto [id, distance] = found.front();
  taxis.put(id, place, "taken");
  transaction.commit();
  std::cout << passenger << " gets taxi " << id << " from " << distance << " km away\n";
}

int main() try {
  auto database = Database::open("taxis.qdb", {.mode = Mode::create});
  start_the_day(database);
  const Snapshot morning = database.read();

  hail(database, "The baker", {4, 4});
  hail(database, "The nurse", {4, 4});
  hail(database, "The poet", {2, 2});

  const Polygon old_town({{3, 3}, {6, 3}, {6, 6}, {4, 7}, {3, 6}});
  const Snapshot now = database.read();
  std::cout << "Taxis in the old town: " << morning.index("taxis").count(old_town)
            << " this morning, " << now.index("taxis").count(old_town) << " now\n";
} catch (const Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
