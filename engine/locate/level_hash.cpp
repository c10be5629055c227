#include "engine/locate/level_hash.hpp"

#include "storage/checksum.hpp"

#include <algorithm>
#include <bit>

namespace quadrille::detail {
namespace {

// Buckets that have yet to split hold twice the mean, and should still fit their page.
constexpr std::uint64_t greatest_mean_load = 112;
constexpr std::uint64_t least_mean_load = 40;

std::uint64_t bucket_index(std::uint64_t hash, std::uint64_t buckets) {
  const std::uint64_t round = std::bit_ceil(buckets);
  const std::uint64_t index = hash & (round - 1);
  return index < buckets ? index : index - round / 2;
}

std::uint8_t side_of(std::size_t dimensions, const double* position) {
  unsigned side = 0;
  for (std::size_t axis = 0; axis < dimensions; ++axis)
    side = side << 1 | (position[axis] >= 0 ? 1U : 0U);
  return static_cast<std::uint8_t>(side);
}

std::uint64_t cell_hash(std::size_t dimensions, int exponent, const double* position) {
  Position corner;
  for (std::size_t axis = 0; axis < dimensions; ++axis)
    corner[axis] = grid::corner(position[axis], exponent);
  return storage::checksum(std::as_bytes(std::span(corner.data(), dimensions)),
                           static_cast<std::uint64_t>(exponent));
}

std::span<const HashEntry> entries_of(const Page& page) {
  return std::span(page.at<HashBucket>(0)->entries)
      .first(std::min<std::size_t>(page.trailer.items, HashBucket::capacity));
}

/// The first entry that is not below `hash`. Hashes are uniform, so it is close to the guess.
std::size_t rank_of(std::span<const HashEntry> entries, std::uint64_t hash) {
  std::size_t i = (hash >> 32) * entries.size() >> 32;
  while (i > 0 && entries[i - 1].hash >= hash) --i;
  while (i < entries.size() && entries[i].hash < hash) ++i;
  return i;
}

/// Visits a bucket's pages until `visit` returns true.
template <class Visit>
void follow_chain(storage::PageReader& pages, PageNumber number, std::uint64_t& budget,
                  Visit visit) {
  while (number != PageNumber::none) {
    if (budget-- == 0) pages.view().damaged(number, "its hash bucket never ends");
    const Page& page = pages.read(number);
    if (visit(number, page)) return;
    number = page.at<HashBucket>(0)->next;
  }
}

}  // namespace

LevelKey level_key(Node node) {
  const std::size_t dimensions = node.layout().dimensions;
  const Position anchor = anchor_of(node);
  const std::int16_t exponent = node.header().exponent;
  return {cell_hash(dimensions, exponent, anchor.data()),
          {side_of(dimensions, anchor.data()), exponent}};
}

Ref find_in_level_hash(TreeReader& reader, const LevelHashState& table, int exponent,
                       const double* position) {
  if (table.buckets.size == 0) return {};
  const std::uint64_t hash = cell_hash(reader.layout().dimensions, exponent, position);
  const PageNumber first = table.buckets.at(reader.pages(), bucket_index(hash, table.buckets.size));
  std::uint64_t budget = reader.pages().view().page_limit();
  Ref found;
  follow_chain(reader.pages(), first, budget, [&](PageNumber /*number*/, const Page& page) {
    const auto entries = entries_of(page);
    for (std::size_t i = rank_of(entries, hash); i < entries.size() && entries[i].hash == hash;
         ++i) {
      const Node node = reader.whole_node(entries[i].node);
      if (is_hashed(node) && node.header().exponent == exponent && cell_contains(node, position)) {
        found = entries[i].node;
        return true;
      }
    }
    return false;
  });
  return found;
}

Ref search_levels(TreeReader& reader, const LevelHashState& table, const double* position,
                  std::size_t& probes) {
  const std::uint8_t side = side_of(reader.layout().dimensions, position);
  const auto begin = table.levels.lower_bound({side, grid::finest_exponent});
  const auto end = table.levels.lower_bound({side, grid::top_exponent});
  if (begin == end) return {};

  Ref deepest;
  for (int fine = begin->first.second, coarse = std::prev(end)->first.second; fine <= coarse;) {
    const int middle = fine + (coarse - fine) / 2;
    ++probes;
    const Ref found = find_in_level_hash(reader, table, middle, position);
    if (found.is_empty()) {
      fine = middle + 1;
      continue;
    }
    deepest = found;
    const Node node = reader.node(found);
    if (!node.child(node.slot_for(position)).is_branch()) break;
    coarse = middle - 1;
  }
  return deepest;
}

void for_each_hash_page(storage::View& view, const LevelHashState& table,
                        const std::function<void(PageNumber, const Page&)>& visit) {
  std::uint64_t budget = view.page_limit();
  table.buckets.for_each_page(view, [&](PageNumber first, bool is_directory) {
    if (is_directory) return;
    storage::PageReader pages(view);
    follow_chain(pages, first, budget, [&](PageNumber number, const Page& page) {
      visit(number, page);
      return false;
    });
  });
}

void LevelHash::insert(const LevelKey& key, Ref node) {
  ++table_.levels[key.level];
  const std::uint64_t buckets = table_.buckets.size;
  if (++table_.entries > buckets * greatest_mean_load) {
    table_.buckets.push_back(pages_, PageType::hash, owner_);
    if (buckets > 0) {
      for (const HashEntry& entry : drain(buckets - std::bit_floor(buckets))) store(entry);
    }
  }
  store({key.hash, node});
}

void LevelHash::redirect(const LevelKey& key, Ref from, Ref to) {
  const Place place = find(key.hash, from);
  pages_.write(place.page).at<HashBucket>(0)->entries[place.index].node = to;
}

void LevelHash::erase(const LevelKey& key, Ref node) {
  const Place place = find(key.hash, node);
  Page& page = pages_.write(place.page);
  HashBucket& bucket = *page.at<HashBucket>(0);
  std::shift_left(&bucket.entries[place.index], bucket.entries.data() + page.trailer.items, 1);
  bucket.entries[--page.trailer.items] = {};
  if (page.trailer.items == 0 && place.previous != PageNumber::none) {
    pages_.write(place.previous).at<HashBucket>(0)->next = bucket.next;
    pages_.free(place.page);
  }

  if (--table_.levels[key.level] == 0) table_.levels.erase(key.level);
  if (--table_.entries <= (table_.buckets.size - 1) * least_mean_load) {
    const std::vector<HashEntry> entries = drain(table_.buckets.size - 1);
    table_.buckets.pop_back(pages_);
    for (const HashEntry& entry : entries) store(entry);
  }
}

PageNumber LevelHash::bucket_for(std::uint64_t hash) {
  return table_.buckets.at(pages_, bucket_index(hash, table_.buckets.size));
}

LevelHash::Place LevelHash::find(std::uint64_t hash, Ref node) {
  PageNumber previous = PageNumber::none;
  for (PageNumber number = bucket_for(hash); number != PageNumber::none;) {
    const Page& page = pages_.read(number);
    const auto entries = entries_of(page);
    for (std::size_t i = rank_of(entries, hash); i < entries.size() && entries[i].hash == hash;
         ++i) {
      if (entries[i].node == node) return {previous, number, i};
    }
    previous = std::exchange(number, page.at<HashBucket>(0)->next);
  }
  pages_.damaged(node.page(), "one of its nodes is not in the level hash");
}

void LevelHash::store(const HashEntry& entry) {
  PageNumber number = bucket_for(entry.hash);
  while (pages_.read(number).trailer.items == HashBucket::capacity) {
    if (pages_.read(number).at<HashBucket>(0)->next == PageNumber::none) {
      const PageNumber added = pages_.allocate(PageType::hash, owner_);
      pages_.write(number).at<HashBucket>(0)->next = added;
    }
    number = pages_.read(number).at<HashBucket>(0)->next;
  }
  Page& page = pages_.write(number);
  HashEntry* entries = page.at<HashBucket>(0)->entries.data();
  HashEntry* place = entries + rank_of(entries_of(page), entry.hash);
  std::shift_right(place, entries + ++page.trailer.items, 1);
  *place = entry;
}

std::vector<HashEntry> LevelHash::drain(std::uint64_t bucket) {
  const PageNumber first = table_.buckets.at(pages_, bucket);
  std::vector<HashEntry> drained;
  for (PageNumber number = first; number != PageNumber::none;) {
    const Page& page = pages_.read(number);
    std::ranges::copy(entries_of(page), std::back_inserter(drained));
    const PageNumber read = std::exchange(number, page.at<HashBucket>(0)->next);
    if (read != first) pages_.free(read);
  }
  Page& page = pages_.write(first);
  *page.at<HashBucket>(0) = {};
  page.trailer.items = 0;
  return drained;
}

}  // namespace quadrille::detail
