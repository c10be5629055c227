#pragma once

#include "engine/index/arguments.hpp"
#include "engine/load/load_input.hpp"
#include "engine/transaction/open_transaction.hpp"

#include <memory>
#include <optional>

namespace quadrille::detail {

/// A bulk load. It only gathers records until `finish`, which stages a new index and publishes it
/// in one last commit.
class Load {
 public:
  Load(std::shared_ptr<OpenDatabase> database, std::string_view name, const IndexOptions& options,
       LoadOptions load);

  [[nodiscard]] Arguments arguments() const { return {database_->path(), index_.layout}; }
  LoadInput& input() { return input_; }
  void set_metadata(std::string_view key, std::string_view value);

  /// Adds the records of a like index, and those of its notes that have not been set. It must come
  /// last, and stay readable until `finish`.
  void add_all(const StoredIndex& source);

  std::uint64_t finish();

 private:
  /// The index to append to, if any. Refuses one that is in the way.
  const Descriptor* index_to_extend(const Catalog& catalog) const;

  [[nodiscard]] bool puts_are_cheaper(const StoredIndex& old) const;
  void put_each(OpenTransaction& transaction);
  void restore_arrival_order();
  void rebuild(OpenTransaction& transaction, const Descriptor* old);

  std::shared_ptr<OpenDatabase> database_;
  Descriptor index_;
  LoadOptions options_;
  LoadBudget budget_;
  LoadInput input_;
  std::optional<StoredIndex> source_;
};

}  // namespace quadrille::detail
