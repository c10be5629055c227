#include "engine/api/access.hpp"
#include "engine/api/open_index.hpp"
#include "engine/index/refuse.hpp"

#include <quadrille/index.hpp>

#include <algorithm>

namespace quadrille {

using detail::IndexWriter;

namespace {

template <class Change>
decltype(auto) write(const WritableIndex& handle, Change change) {
  const detail::OpenIndex& index = *detail::Access::state(handle);
  IndexWriter* writer = index.checked_writer();
  if (writer == nullptr) {
    detail::refuse(index.transaction().path(), "a snapshot cannot be written to",
                   ErrorCode::read_only);
  }
  return index.transaction().guarded([&] { return change(*writer); });
}

template <class Place>
void put_record(const WritableIndex& handle, Id id, const Place& place, std::string_view payload) {
  const detail::Arguments arguments = detail::Access::state(handle)->arguments();
  const detail::RowBuffer row = arguments.row(id, place, payload);
  write(handle, [&](IndexWriter& writer) {
    writer.put({{row.data(), arguments.layout().stride()}, payload});
  });
}

}  // namespace

void WritableIndex::put(Id id, const Point& point, std::string_view payload) {
  put_record(*this, id, point, payload);
}

void WritableIndex::put(Id id, const Box& box, std::string_view payload) {
  put_record(*this, id, box, payload);
}

bool WritableIndex::erase(Id id) {
  return write(*this, [&](IndexWriter& writer) { return writer.erase(id); });
}

std::uint64_t WritableIndex::erase(const Region& region) {
  std::vector<Id> ids = search(region);
  std::ranges::sort(ids);  // So that each record block is inflated once.
  for (const Id id : ids) erase(id);
  return ids.size();
}

void WritableIndex::set_metadata(std::string_view key, std::optional<std::string_view> value) {
  write(*this, [](IndexWriter& /*writer*/) {});
  const detail::OpenIndex& index = *detail::Access::state(*this);
  detail::OpenTransaction& transaction = index.transaction();
  detail::set_note(transaction.path(), transaction.edit(index.descriptor().name).metadata, key,
                   value);
}

void WritableIndex::refresh_locator() {
  write(*this, [](IndexWriter& writer) { writer.refresh_locator(); });
}

}  // namespace quadrille
