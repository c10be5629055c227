// The command ends with a message and an exit status, never by a signal of its own making.
#pragma once

#include <string_view>

namespace quadrille::tools {

/// Makes a closed pipe or a file-size limit fail the write that meets it.
void ignore_write_signals();

/// LMDB trusts its own pages, so damage to them can crash the process. From now on a crash is
/// reported as damage to `file`, with exit status 1.
void handle_fatal_signals(std::string_view file);

}  // namespace quadrille::tools
