// The writable store.
#pragma once

#include "storage/file.hpp"
#include "storage/store.hpp"

namespace quadrille::storage::lmdb {

/// Makes an empty database appear whole at `path`, unless a file appears there first.
void create_database(const std::filesystem::path& path);

/// `file` is named by its path.
std::shared_ptr<Store> open_store(const File& file, const OpenOptions& options);

}  // namespace quadrille::storage::lmdb
