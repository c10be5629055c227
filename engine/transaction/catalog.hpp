// The list of a file's indexes. docs/format.md gives its bytes.
#pragma once

#include "engine/index/descriptor.hpp"

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::detail {

using Catalog = std::map<std::string, Descriptor, std::less<>>;

/// An empty index, still without a number. Refuses a bad name or bad options.
Descriptor describe(const std::string& path, std::string_view name, const IndexOptions& options);
Descriptor describe(const std::string& path, std::string_view name, const RasterOptions& options);

[[noreturn]] void refuse_taken_name(const std::string& path, std::string_view name);

/// Sets or removes a note, within `max_metadata_bytes`.
void set_note(const std::string& path, Metadata& metadata, std::string_view key,
              std::optional<std::string_view> value);

Catalog read_catalog(storage::View& view);
std::vector<std::byte> encode_catalog(const Catalog& catalog);

}  // namespace quadrille::detail
