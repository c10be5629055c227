#include "engine/transaction/catalog.hpp"

#include "engine/index/refuse.hpp"
#include "engine/raster/raster_frame.hpp"
#include "engine/transaction/describe.hpp"
#include "engine/tree/kinds.hpp"
#include "storage/damage.hpp"

#include <cstring>
#include <stdexcept>

namespace quadrille::detail {
namespace {

/// `transfer` lists each field once, and these two take it in either direction.
class CatalogWriter {
 public:
  template <class T>
  void field(const T& value) {
    append(&value, sizeof value);
  }
  void field(const std::string& text) {
    field(static_cast<std::uint32_t>(text.size()));
    append(text.data(), text.size());
  }
  void byte(std::size_t value) { field(static_cast<std::uint8_t>(value)); }

  template <class Item, class Each>
  void list(const std::vector<Item>& items, Each each) {
    field(static_cast<std::uint32_t>(items.size()));
    for (const Item& item : items) each(item);
  }
  template <class Map, class Each>
  void map(const Map& items, Each each) {
    field(static_cast<std::uint32_t>(items.size()));
    for (const auto& [key, value] : items) each(key, value);
  }

  void expect_known(const std::string& /*name*/, const IndexOptions& /*options*/) {}

  std::vector<std::byte> bytes;

 private:
  void append(const void* data, std::size_t size) {
    const std::size_t start = bytes.size();
    bytes.resize(start + size);
    std::memcpy(bytes.data() + start, data, size);
  }
};

class CatalogReader {
 public:
  CatalogReader(const std::string& path, storage::Bytes bytes) : path_(path), bytes_(bytes) {}

  template <class T>
  void field(T& value) {
    std::memcpy(static_cast<void*>(&value), take(sizeof value), sizeof value);
  }
  void field(std::string& text) {
    const std::uint32_t size = count();
    text.assign(reinterpret_cast<const char*>(take(size)), size);
  }
  void byte(std::size_t& value) { value = static_cast<std::size_t>(*take(1)); }

  template <class Item, class Each>
  void list(std::vector<Item>& items, Each each) {
    items.clear();
    for (std::uint32_t left = count(); left > 0; --left) each(items.emplace_back());
  }
  template <class Map, class Each>
  void map(Map& items, Each each) {
    for (std::uint32_t left = count(); left > 0; --left) {
      typename Map::key_type key{};
      typename Map::mapped_type value{};
      each(key, value);
      items.emplace(std::move(key), std::move(value));
    }
  }

  /// The options decide what follows them, so nothing can be read past one that is unknown.
  void expect_known(const std::string& name, const IndexOptions& options) const {
    const auto expect = [&](const char* option, auto value) {
      if (to_string(value) != "unknown") return;
      storage::refuse_unknown(path_, "an index, " + in_quotes(name) + ", of " + option + " " +
                                         std::to_string(static_cast<unsigned>(value)));
    };
    expect("kind", options.kind);
    expect("space", options.space);
    expect("balance", options.balance);
    expect("shape", options.shape);
  }

  /// A write would drop whatever followed.
  void expect_end() const {
    if (!bytes_.empty()) storage::refuse_unknown(path_, "a part at the end of its catalog");
  }

 private:
  std::uint32_t count() {
    std::uint32_t value = 0;
    field(value);
    return value;
  }
  const std::byte* take(std::size_t size) {
    if (size > bytes_.size()) throw std::out_of_range("it ends too soon");
    const std::byte* start = bytes_.data();
    bytes_ = bytes_.subspan(size);
    return start;
  }

  const std::string& path_;
  storage::Bytes bytes_;
};

template <class Archive, class Indexes>
void transfer(Archive& archive, Indexes& catalog) {
  archive.map(catalog, [&](auto& name, auto& index) {
    archive.field(name);
    archive.field(index.number);
    archive.field(index.options.kind);
    archive.field(index.options.space);
    archive.field(index.options.balance);
    archive.field(index.options.shape);
    archive.expect_known(name, index.options);
    archive.byte(index.options.dimensions);
    archive.byte(index.options.leaf_capacity);
    if (index.options.shape == Shape::raster) {
      archive.field(index.raster.width);
      archive.field(index.raster.height);
      for (auto* point : {&index.raster.origin, &index.raster.cell_size}) {
        archive.field((*point)[0]);
        archive.field((*point)[1]);
      }
    }
    archive.field(index.seed);
    archive.list(index.roots, [&](auto& root) {
      archive.field(root.ref);
      archive.field(root.summary.count);
      for (std::size_t axis = 0; axis < std::min(index.options.dimensions, max_dimensions);
           ++axis) {
        archive.field(root.summary.min[axis]);
        archive.field(root.summary.max[axis]);
      }
    });
    archive.field(index.hash.buckets);
    archive.field(index.hash.entries);
    archive.map(index.hash.levels, [&](auto& level, auto& nodes) {
      archive.field(level.first);
      archive.field(level.second);
      archive.field(nodes);
    });
    archive.field(index.fingers.pages);
    archive.field(index.fingers.changes);
    archive.map(index.metadata, [&](auto& key, auto& value) {
      archive.field(key);
      archive.field(value);
    });
  });
}

void complete(const std::string& name, Descriptor& index, const storage::View& view) {
  index.name = name;
  const bool is_raster = index.options.shape == Shape::raster;
  if (is_raster) index.raster.leaf_capacity = index.options.leaf_capacity;
  const IndexOptions resolved =
      is_raster ? index_options_of(resolve_raster_options(in_quotes(name), index.raster))
                : resolve_options(in_quotes(name), index.options);
  if (resolved != index.options) throw std::out_of_range("an index has incomplete options");
  index.layout = layout_for(index.options);
  const bool layered = traits_of(index.options.kind).locator == LocateMethod::skip;
  if (index.roots.empty() || index.roots.size() > (layered ? max_layers : 1)) {
    throw std::out_of_range("an index has an impossible number of layers");
  }
  if (index.count() > std::uint64_t{view.page_limit()} * storage::page_size ||
      std::max(index.hash.buckets.size, index.fingers.pages.size) > view.page_limit()) {
    throw std::out_of_range("an index is larger than the file");
  }
}

}  // namespace

Catalog read_catalog(storage::View& view) {
  const std::vector<std::byte> bytes = view.catalog();
  Catalog catalog;
  if (bytes.empty()) return catalog;
  const auto damage = [&](const std::exception& cause) {
    return storage::Damage(view.path(), PageNumber::none,
                           std::string("the catalog: ") + cause.what());
  };
  try {
    CatalogReader reader(view.path(), bytes);
    transfer(reader, catalog);
    reader.expect_end();
    for (auto& [name, index] : catalog) complete(name, index, view);
  } catch (const std::out_of_range& cause) {
    throw damage(cause);
  } catch (const Error& cause) {
    if (cause.code() == ErrorCode::unsupported_version) throw;
    throw damage(cause);
  }
  return catalog;
}

std::vector<std::byte> encode_catalog(const Catalog& catalog) {
  CatalogWriter writer;
  if (!catalog.empty()) transfer(writer, catalog);
  return std::move(writer.bytes);
}

}  // namespace quadrille::detail
