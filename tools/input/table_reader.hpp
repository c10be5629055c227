#pragma once

#include "tools/input/reader.hpp"
#include "tools/input/text_input.hpp"

#include <memory>

namespace quadrille::tools {

/// A reader of delimited text: CSV, TSV, XYZ and their kin.
std::unique_ptr<Reader> open_table(TextInput input, const ReadOptions& options);

}  // namespace quadrille::tools
