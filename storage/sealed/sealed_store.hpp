#pragma once

#include "storage/file.hpp"
#include "storage/store.hpp"

#include <memory>
#include <string>

namespace quadrille::storage {

/// Trusts nothing in the file, and takes the same time whatever its size.
std::shared_ptr<Store> open_sealed_store(const File& file);

/// The same, for a file's bytes that `owner` keeps alive.
std::shared_ptr<Store> open_sealed_store(Bytes bytes, std::shared_ptr<const void> owner,
                                         std::string name);

}  // namespace quadrille::storage
