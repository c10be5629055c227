// `compact` and `seal`: every index is loaded afresh into a new file.

#include "engine/access.hpp"
#include "engine/load/load.hpp"
#include "engine/raster/region_quadtree.hpp"
#include "engine/transaction/open_index.hpp"
#include "storage/new_file.hpp"
#include "storage/sealed/sealed_writer.hpp"

namespace quadrille {
namespace {

namespace fs = std::filesystem;
using detail::Access;

/// A copy of a private file is private. It is its owner's to write, whatever the original was.
void copy_permissions(const Database& source, const fs::path& target) {
  std::error_code ignored;
  const fs::perms original = fs::status(Access::state(source)->path(), ignored).permissions();
  const fs::perms owner = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(target, ~(original | owner) & fs::perms::mask, fs::perm_options::remove, ignored);
}

void copy_raster(const detail::StoredIndex& source, Database& target) {
  const detail::Descriptor& original = source.descriptor;
  WriteTransaction transaction = target.write();
  WritableRaster raster = transaction.create_raster(original.name, original.raster);
  for (const auto& [key, value] : original.metadata) raster.set_metadata(key, value);
  const detail::OpenIndex& copy = *Access::state(raster);
  copy.write([&](detail::IndexWriter& writer) { copy_cells(writer, copy.descriptor(), source); });
  transaction.commit();
}

Database packed_copy(const Database& source, const fs::path& path) {
  const Snapshot snapshot = source.read();
  const detail::OpenTransaction& from = *Access::state(snapshot);
  Database copy = Database::open(path, {.mode = Mode::create});
  copy_permissions(source, path);
  for (const auto& [name, index] : from.catalog()) {
    if (index.layout.is_raster()) {
      copy_raster({from.view(), index}, copy);
      continue;
    }
    detail::Load load(Access::state(copy), name, index.options, {});
    load.add_all({from.view(), index});
    load.finish();
  }
  return copy;
}

}  // namespace

void Database::compact(const fs::path& target) const {
  storage::NewFile file(target);
  packed_copy(*this, file.path());
  file.publish();
}

void Database::seal(const fs::path& target, const SealOptions& options) const {
  storage::NewFile file(target);
  {
    const storage::NewFile packed(target);
    const Snapshot snapshot = packed_copy(*this, packed.path()).read();
    storage::write_sealed(Access::state(snapshot)->view(), file.path(), options.zstd);
  }
  file.publish();
}

}  // namespace quadrille
