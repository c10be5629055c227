#pragma once

#include "storage/page.hpp"

#include <string>
#include <vector>

namespace quadrille::storage {

/// Returns the bytes in use of a catalog or free-list page, sound or not, and 0 for any other.
/// Adds its contents in words to `lines`, unless that is null.
std::size_t describe_own_page(const Page& page, std::vector<std::string>* lines);

}  // namespace quadrille::storage
