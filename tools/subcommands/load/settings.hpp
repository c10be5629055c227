#pragma once

#include "tools/input/reader.hpp"
#include "tools/subcommand.hpp"

#include <quadrille/options.hpp>

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace quadrille::tools {

/// The arguments of `load`, checked. What is optional was not given.
struct LoadSettings {
  std::filesystem::path database;
  std::vector<std::string> inputs;
  ReadOptions read;

  std::optional<Kind> kind;
  std::optional<std::size_t> leaf_capacity;
  std::optional<Balance> balance;

  IfExists if_exists = IfExists::fail;
  bool skip_bad = false;
  bool one_by_one = false;
  std::size_t memory_bytes = LoadOptions().memory_bytes;
  unsigned threads = 1;
  std::filesystem::path scratch_directory;
};

std::vector<Parameter> load_parameters();

/// Throws `UsageError`.
LoadSettings read_load_settings(const Arguments& arguments);

}  // namespace quadrille::tools
