#include "tools/arguments/open.hpp"
#include "tools/subcommand.hpp"
#include "tools/subcommands/copy.hpp"

namespace quadrille::tools {
namespace {

void run_compact(const Arguments& arguments) {
  copy_database(arguments, "Compacted",
                [](const Database& source, const auto& target) { source.compact(target); });
}

}  // namespace

Subcommand compact_subcommand() {
  return {
      .name = "compact",
      .summary = "Write a packed, writable copy",
      .details =
          "Others may read and write meanwhile, so this is also how to take a backup. The\n"
          "copy appears whole or not at all. It has every index, or the one of --index.",
      .parameters = reading_parameters({copy_target_parameter()}),
      .examples = {{"Back up a file that is in use", "quadrille compact places.qdb backup.qdb"}},
      .run = run_compact,
  };
}

}  // namespace quadrille::tools
