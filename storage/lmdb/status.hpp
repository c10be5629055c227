#pragma once

#include <lmdb.h>

#include <string>
#include <string_view>

namespace quadrille::storage::lmdb {

/// Throws the `Error` that tells a user what LMDB's `status` means for the file `name`.
/// `environment` is null unless it is open.
[[noreturn]] void throw_status(int status, std::string_view action, const std::string& name,
                               MDB_env* environment);

}  // namespace quadrille::storage::lmdb
