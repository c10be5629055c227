// The list of a file's indexes. docs/format.md gives its bytes.
#pragma once

#include "engine/index/descriptor.hpp"

#include <map>
#include <string>
#include <vector>

namespace quadrille::detail {

using Catalog = std::map<std::string, Descriptor, std::less<>>;

/// Throws `ErrorCode::unsupported_version` for anything that only a later version could have put
/// in.
Catalog read_catalog(storage::View& view);
std::vector<std::byte> encode_catalog(const Catalog& catalog);

}  // namespace quadrille::detail
