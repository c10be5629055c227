// LMDB trusts its file: a wrong page size divides by zero, and a short file raises SIGBUS. These
// checks read the file with pread before LMDB sees it.
#pragma once

#include "storage/file.hpp"

namespace quadrille::storage::lmdb {

bool starts_with_meta_page(Bytes start);

/// Throws `ErrorCode::damaged` unless the meta pages make sense and no page in use lies beyond the
/// end of the file. Another process may be writing meanwhile.
void preflight(const File& file);

}  // namespace quadrille::storage::lmdb
