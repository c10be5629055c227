#include "engine/transaction/open_transaction.hpp"

#include "engine/index/refuse.hpp"
#include "engine/transaction/index_pages.hpp"

namespace quadrille::detail {

OpenTransaction::OpenTransaction(std::shared_ptr<OpenDatabase> database, Kind kind)
    : path_(database->path()), kind_(kind), database_(std::move(database)) {
  if (kind == Kind::read) {
    view_ = database_->buffers().read();
    catalog_ = database_->catalog_of(*view_);
    return;
  }
  std::unique_ptr<storage::WriteView> view = database_->buffers().write();
  writes_ = std::make_unique<Writes>(
      Writes{view.get(), std::make_shared<Catalog>(*database_->catalog_of(*view)), {}});
  view_ = std::move(view);
  catalog_ = writes_->catalog;
}

FileInfo OpenTransaction::file_info() const {
  const storage::BufferManager& buffers = database_->buffers();
  return {.format_version = storage::format_version,
          .file_bytes = buffers.file_bytes(),
          .generation = view_->generation(),
          .sealed = buffers.sealed(),
          .zstd = buffers.compressed()};
}

const Descriptor& OpenTransaction::descriptor(std::string_view name) const {
  const auto found = catalog_->find(name);
  if (found != catalog_->end()) return found->second;
  const std::string others =
      listed(*catalog_, "and", [](const auto& entry) { return in_quotes(entry.first); });
  refuse(path_,
         "there is no index " + in_quotes(name) + "; the file has " +
             (others.empty() ? "none" : others),
         ErrorCode::not_found);
}

void OpenTransaction::end() noexcept {
  ended_ = true;
  if (writes_ != nullptr) {
    for (const auto& [number, writer] : writes_->writers) {
      database_->records_rebuilt += writer->take_rebuilt_count();
    }
  }
  writes_.reset();
  catalog_.reset();
  view_.reset();
  database_.reset();
}

Descriptor& OpenTransaction::edit(std::string_view name) {
  return writes_->catalog->at(descriptor(name).name);
}

IndexWriter& OpenTransaction::writer(std::string_view name) {
  Descriptor& index = edit(name);
  if (IndexWriter* known = writer(index.number)) return *known;
  return *writes_->writers.emplace(index.number, std::make_unique<IndexWriter>(write_view(), index))
              .first->second;
}

IndexWriter* OpenTransaction::writer(IndexNumber number) const {
  const auto found = writes_->writers.find(number);
  return found == writes_->writers.end() ? nullptr : found->second.get();
}

void OpenTransaction::add_index(Descriptor index) {
  std::string name = index.name;
  writes_->catalog->emplace(std::move(name), std::move(index));
}

void OpenTransaction::drop_index(std::string_view name) {
  const Descriptor& index = descriptor(name);
  guarded([&] {
    if (IndexWriter* changes = writer(index.number)) changes->settle_tree();
    writes_->writers.erase(index.number);
    free_index(write_view(), index);
  });
  writes_->catalog->erase(writes_->catalog->find(name));
}

void OpenTransaction::commit() {
  if (ended_) refuse_use();
  check_owner();
  try {
    check();
    for (const auto& [number, writer] : writes_->writers) writer->prepare_commit();
    write_view().set_catalog(encode_catalog(*catalog_));
    write_view().commit();
  } catch (...) {
    end();
    throw;
  }
  end();
}

void OpenTransaction::rollback() {
  if (ended_) return;
  check_owner();
  end();
}

void OpenTransaction::check_owner() const {
  if (process_ != storage::process_epoch()) refuse_forked_child(path_);
  if (on_wrong_thread()) {
    refuse(path_, "a write transaction belongs to the thread that began it", ErrorCode::misuse);
  }
}

void OpenTransaction::refuse_use() const {
  if (ended_) refuse(path_, "the transaction has ended", ErrorCode::misuse);
  check_owner();
  refuse(path_, "a write has failed, so the transaction can only be rolled back",
         ErrorCode::misuse);
}

}  // namespace quadrille::detail
