#include "engine/transaction/describe.hpp"

#include "engine/index/refuse.hpp"
#include "engine/raster/raster_frame.hpp"
#include "engine/tree/kinds.hpp"
#include "storage/checksum.hpp"

namespace quadrille::detail {
namespace {

Descriptor named(const std::string& path, std::string_view name) {
  if (name.empty() || name.size() > max_name_bytes) {
    refuse(path, "the name of an index takes 1 to " + std::to_string(max_name_bytes) + " bytes");
  }
  Descriptor index;
  index.name = name;
  index.seed = storage::checksum(std::as_bytes(std::span(name)), 0);
  return index;
}

}  // namespace

Descriptor describe(const std::string& path, std::string_view name, const IndexOptions& options) {
  Descriptor index = named(path, name);
  index.options = resolve_options(path, options);
  index.layout = layout_for(index.options);
  return index;
}

Descriptor describe(const std::string& path, std::string_view name, const RasterOptions& options) {
  Descriptor index = named(path, name);
  index.raster = resolve_raster_options(path, options);
  index.options = index_options_of(index.raster);
  index.layout = layout_for(index.options);
  return index;
}

void refuse_taken_name(const std::string& path, std::string_view name) {
  refuse(path, "the index " + in_quotes(name) + " already exists", ErrorCode::already_exists);
}

void set_note(const std::string& path, Metadata& metadata, std::string_view key,
              std::optional<std::string_view> value) {
  if (!value) {
    metadata.erase(std::string(key));
    return;
  }
  std::size_t bytes = key.size() + value->size();
  for (const auto& [other, text] : metadata) bytes += other == key ? 0 : other.size() + text.size();
  if (bytes > max_metadata_bytes) refuse(path, "the metadata of an index may take at most 1 MiB");
  metadata[std::string(key)] = *value;
}

}  // namespace quadrille::detail
