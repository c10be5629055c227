#pragma once

#include "tools/attributes.hpp"
#include "tools/input/reader.hpp"
#include "tools/input/record_batch.hpp"

#include <functional>

namespace quadrille::tools {

/// Parses all of an input on up to `threads` threads, a few megabytes at a time, and hands the
/// batches to `consume` in input order, on this thread. Attributes are added to `columns` in the
/// order of their first appearance, so nothing depends on the number of threads.
void parse_all(Reader& reader, Columns& columns, unsigned threads,
               const std::function<void(RecordBatch&)>& consume);

}  // namespace quadrille::tools
