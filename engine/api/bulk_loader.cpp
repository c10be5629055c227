#include "engine/access.hpp"
#include "engine/load/load.hpp"

#include <quadrille/bulk_loader.hpp>

namespace quadrille {
namespace {

detail::Load& unfinished(const std::unique_ptr<detail::Load>& load) {
  if (load == nullptr) throw Error(ErrorCode::misuse, "the bulk load has ended");
  return *load;
}

template <class Place>
void add_record(detail::Load& load, Id id, const Place& place, std::string_view payload) {
  const detail::Arguments arguments = load.arguments();
  const detail::RowBuffer row = arguments.row(id, place, payload);
  load.input().add({{row.data(), arguments.layout().stride()}, payload});
}

}  // namespace

BulkLoader::BulkLoader(Database& database, std::string_view name, const IndexOptions& options,
                       const LoadOptions& load)
    : load_(std::make_unique<detail::Load>(detail::Access::state(database), name, options, load)) {}

BulkLoader::BulkLoader(BulkLoader&& other) noexcept = default;
BulkLoader& BulkLoader::operator=(BulkLoader&& other) noexcept = default;
BulkLoader::~BulkLoader() = default;

void BulkLoader::add(Id id, const Point& point, std::string_view payload) {
  add_record(unfinished(load_), id, point, payload);
}

void BulkLoader::add(Id id, const Box& box, std::string_view payload) {
  add_record(unfinished(load_), id, box, payload);
}

void BulkLoader::add(std::span<const Id> ids, std::span<const double> coordinates) {
  detail::Load& load = unfinished(load_);
  const detail::Arguments arguments = load.arguments();
  const std::size_t width = arguments.layout().width;
  if (coordinates.size() != ids.size() * width) {
    arguments.refuse(std::to_string(ids.size()) + " ids need " +
                     std::to_string(ids.size() * width) + " coordinates, not " +
                     std::to_string(coordinates.size()));
  }
  bool ordinary = true;  // Until a record needs correcting or refusing.
  for (std::size_t done = 0; done < ids.size();) {
    if (ordinary) {
      const std::size_t added =
          load.input().add(ids.size() - done, [&](std::size_t first, detail::Rows rows) {
            return arguments.make_ordinary_rows(&ids[done + first],
                                                &coordinates[(done + first) * width], rows);
          });
      done += added;
      ordinary = added != 0;
    } else {
      detail::RowBuffer row;
      arguments.make_row(ids[done], &coordinates[done * width], row.data());
      load.input().add({{row.data(), width + 1}, {}});
      ++done;
    }
  }
}

void BulkLoader::set_metadata(std::string_view key, std::string_view value) {
  unfinished(load_).set_metadata(key, value);
}

std::uint64_t BulkLoader::finish() { return unfinished(std::exchange(load_, nullptr)).finish(); }

}  // namespace quadrille
