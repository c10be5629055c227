#include "tools/arguments/open.hpp"
#include "tools/subcommand.hpp"
#include "tools/subcommands/copy.hpp"

namespace quadrille::tools {
namespace {

void run_seal(const Arguments& arguments) {
  const SealOptions options = {.zstd = arguments.has("--zstd")};
  copy_database(arguments, "Sealed",
                [&](const Database& source, const auto& target) { source.seal(target, options); });
}

}  // namespace

Subcommand seal_subcommand() {
  return {
      .name = "seal",
      .summary = "Write an immutable copy, to ship or to share",
      .details =
          "A sealed file needs no lock file, works on read-only and network storage, and\n"
          "is safe to accept from strangers. Every subcommand that reads opens it, and\n"
          "compact makes it writable again. It has every index, or the one of --index.",
      .parameters = reading_parameters({
          copy_target_parameter(),
          {"--zstd", "", "Compress the tree too: smaller, but slower to query"},
      }),
      .examples = {{"The smallest file to ship", "quadrille seal places.qdb shipped.qdb --zstd"}},
      .run = run_seal,
  };
}

}  // namespace quadrille::tools
