#pragma once

#include "tools/input/stream.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace quadrille::tools {

/// Told how many of a file's bytes have been read: before each read, and several times a second
/// while a pipe keeps it waiting. It may throw to stop the reading.
using ReadObserver = std::function<void(std::uint64_t)>;

/// What messages call the input.
std::string input_name(const std::string& path);

/// The bytes of a file or pipe, or of standard input if `path` is "-".
Stream open_file(const std::string& path, ReadObserver observer = {});

/// The size of a regular file, or nothing for a pipe. Throws `InputError` if there is neither.
std::optional<std::uint64_t> input_size(const std::string& path);

}  // namespace quadrille::tools
