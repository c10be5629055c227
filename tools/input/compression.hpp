#pragma once

#include "tools/input/stream.hpp"

#include <string_view>

namespace quadrille::tools {

/// Replaces a stream of gzip or zstd by what it holds, and returns the format's name. Any other
/// stream stays as it is, and the name is empty. Data that is damaged or cut short is an error.
std::string_view decompress(Stream& stream);

}  // namespace quadrille::tools
