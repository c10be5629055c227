#include "engine/transaction/open_database.hpp"

#include "engine/access.hpp"
#include "engine/index/refuse.hpp"
#include "storage/process.hpp"
#include "storage/store.hpp"

namespace quadrille::detail {

OpenDatabase::OpenDatabase(std::shared_ptr<storage::Store> store, const OpenOptions& options)
    : path_(store->path()),
      process_(storage::process_epoch()),
      read_only_(options.mode == Mode::read_only),
      buffers_(std::move(store), options) {}

storage::BufferManager& OpenDatabase::buffers() {
  if (process_ != storage::process_epoch()) refuse_forked_child(path_);
  return buffers_;
}

void OpenDatabase::check_writable() {
  // The store refuses at once, and knows best how to say why.
  if (read_only_ || buffers().sealed()) buffers().write();
}

std::shared_ptr<const Catalog> OpenDatabase::catalog_of(storage::View& view) {
  const std::lock_guard lock(catalog_mutex_);
  if (catalog_ == nullptr || catalog_generation_ != view.generation()) {
    catalog_ = std::make_shared<const Catalog>(read_catalog(view));
    catalog_generation_ = view.generation();
  }
  return catalog_;
}

Database open_database(std::shared_ptr<storage::Store> store, const OpenOptions& options) {
  return Access::wrap<Database>(std::make_shared<OpenDatabase>(std::move(store), options));
}

void refuse_forked_child(const std::string& path) {
  refuse(path, "it was opened before a fork; a child must open it again", ErrorCode::misuse);
}

}  // namespace quadrille::detail
