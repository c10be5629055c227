#include "tools/arguments/open.hpp"

#include <fmt/format.h>

namespace quadrille::tools {

std::vector<Parameter> reading_parameters(std::vector<Parameter> own) {
  own.insert(own.begin(), {"DB", "", "The database file, writable or sealed"});
  own.push_back({"--index", "NAME", "Which index, if the file has several"});
  own.push_back({"--immutable", "",
                 "Promise that nothing writes to the file, and read\n"
                 "it without a lock file, as in a read-only place"});
  return own;
}

Database open_for_reading(const Arguments& arguments) {
  // A command passes over its records once, so a larger buffer would seldom be hit.
  constexpr std::size_t buffer_bytes = std::size_t{64} << 20;
  const bool immutable = arguments.has("--immutable");
  try {
    return Database::open(arguments.values("DB").front(),
                          {.buffer_bytes = buffer_bytes, .immutable = immutable});
  } catch (const Error& error) {
    // The library names its own option.
    constexpr std::string_view option = "the option 'immutable'";
    std::string message = error.what();
    const std::size_t at = message.find(option);
    if (at == std::string::npos) throw;
    throw Error(error.code(), message.replace(at, option.size(), "--immutable"));
  }
}

std::string choose_index_name(const Transaction& transaction, const Arguments& arguments) {
  if (const auto name = arguments.value("--index")) return *name;
  const std::vector<std::string> names = transaction.index_names();
  const std::string file = arguments.values("DB").front();
  if (names.empty()) throw Error(ErrorCode::not_found, file + ": the file holds no index");
  if (names.size() > 1) {
    throw UsageError(fmt::format("{} holds several indexes; choose one with --index: {}", file,
                                 fmt::join(names, ", ")));
  }
  return names.front();
}

std::string name_of_loaded_index(const Database& database, const Arguments& arguments) {
  if (const auto name = arguments.value("--index")) return *name;
  const Snapshot snapshot = database.read();
  return snapshot.index_names().empty() ? "main" : choose_index_name(snapshot, arguments);
}

ChosenIndex::ChosenIndex(const Arguments& arguments)
    : snapshot(open_for_reading(arguments).read()), name(choose_index_name(snapshot, arguments)) {}

IndexToRead::IndexToRead(ChosenIndex chosen)
    : snapshot(std::move(chosen.snapshot)),
      index(snapshot.index(chosen.name)),
      info(index.info()) {}

}  // namespace quadrille::tools
