#include "engine/transaction/open_index.hpp"

#include "engine/index/refuse.hpp"
#include "engine/transaction/describe.hpp"

namespace quadrille::detail {

std::optional<Record> OpenIndex::get(Id id) const {
  IndexWriter* writer = checked_writer();
  RecordFinder stored({transaction_->view(), *descriptor_});
  const std::optional<RecordView> found = writer != nullptr ? writer->find(id) : stored.find(id);
  if (!found) return std::nullopt;
  Record record;
  set_record(record, *found, descriptor_->layout.dimensions);
  return record;
}

std::optional<std::string> OpenIndex::metadata(std::string_view key) const {
  const Metadata& notes = descriptor().metadata;
  const auto found = notes.find(key);
  return found == notes.end() ? std::nullopt : std::optional(found->second);
}

void OpenIndex::set_metadata(std::string_view key, std::optional<std::string_view> value) const {
  required_writer();
  set_note(transaction_->path(), transaction_->edit(descriptor_->name).metadata, key, value);
}

IndexWriter& OpenIndex::required_writer() const {
  IndexWriter* writer = checked_writer();
  if (writer == nullptr) {
    refuse(transaction_->path(), "a snapshot cannot be written to", ErrorCode::read_only);
  }
  return *writer;
}

IndexWriter& OpenIndex::live_writer() const {
  IndexWriter* writer = transaction_->writer(number_);
  if (writer == nullptr)
    refuse(transaction_->path(), "the index has been dropped", ErrorCode::misuse);
  return *writer;
}

void Interleaved::resume() const {
  if (version() != version_) {
    refuse(index_->transaction().path(),
           "the index was written to while a query on it was in progress", ErrorCode::misuse);
  }
}

}  // namespace quadrille::detail
