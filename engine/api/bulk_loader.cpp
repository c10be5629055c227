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
  constexpr std::size_t group = 256;
  std::vector<double> words(group * (width + 1));
  for (std::size_t start = 0; start < ids.size(); start += group) {
    const detail::Rows rows(words.data(), std::min(group, ids.size() - start), width + 1);
    if (arguments.make_ordinary_rows(&ids[start], &coordinates[start * width], rows)) {
      load.input().add(rows);
      continue;
    }
    for (std::size_t i = start; i < start + rows.size(); ++i) {
      arguments.make_row(ids[i], &coordinates[i * width], words.data());
      load.input().add({rows[0], {}});
    }
  }
}

void BulkLoader::set_metadata(std::string_view key, std::string_view value) {
  unfinished(load_).set_metadata(key, value);
}

std::uint64_t BulkLoader::finish() { return unfinished(std::exchange(load_, nullptr)).finish(); }

}  // namespace quadrille
