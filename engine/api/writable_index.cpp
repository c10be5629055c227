#include "engine/access.hpp"
#include "engine/transaction/open_index.hpp"

#include <quadrille/index.hpp>

#include <algorithm>

namespace quadrille {

using detail::Access;
using detail::IndexWriter;

void WritableIndex::put(Id id, const Point& point, std::string_view payload) {
  Access::state(*this)->put(id, point, payload);
}

void WritableIndex::put(Id id, const Box& box, std::string_view payload) {
  Access::state(*this)->put(id, box, payload);
}

bool WritableIndex::erase(Id id) {
  return Access::state(*this)->write([&](IndexWriter& writer) { return writer.erase(id); });
}

std::uint64_t WritableIndex::erase(const Region& region) {
  std::vector<Id> ids = search(region);
  std::ranges::sort(ids);  // So that each record block is inflated once.
  for (const Id id : ids) erase(id);
  return ids.size();
}

void WritableIndex::set_metadata(std::string_view key, std::optional<std::string_view> value) {
  Access::state(*this)->set_metadata(key, value);
}

void WritableIndex::refresh_locator() {
  Access::state(*this)->write([](IndexWriter& writer) { writer.refresh_locator(); });
}

}  // namespace quadrille
