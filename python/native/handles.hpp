// What Python objects hold, and why no order of closing or collecting them can do harm.
#pragma once

#include "python/native/gil.hpp"

#include <quadrille/quadrille.hpp>

#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>

namespace quadrille::python {

/// A database or transaction that Python may close at any time, from any thread. Every call holds
/// a share in it, so the last one to return ends it, and nobody waits. The GIL guards the members.
template <class Resource>
class Closable {
 public:
  /// `closed` is the message for a use after `close`. Given an `owner`, only that thread may `run`.
  Closable(std::shared_ptr<Resource> resource, std::string path, const char* closed,
           std::optional<std::thread::id> owner = {})
      : resource_(std::move(resource)), path_(std::move(path)), closed_(closed), owner_(owner) {}

  [[nodiscard]] const std::string& path() const { return path_; }

  /// Returns `call(resource)`, which runs without the GIL.
  template <class Call>
  auto run(Call call) const {
    std::shared_ptr<Resource> share = checked();
    const ReleasedGil released;
    return call(*std::exchange(share, nullptr));
  }

  /// As `run`, and nothing can follow it.
  template <class Call>
  void close_after(Call call) {
    std::shared_ptr<Resource> share = checked();
    resource_.reset();
    const ReleasedGil released;
    call(*std::exchange(share, nullptr));
  }

  void close() {
    std::shared_ptr<Resource> share = std::move(resource_);
    const ReleasedGil released;
    share.reset();
  }

 private:
  [[nodiscard]] const std::shared_ptr<Resource>& checked() const {
    if (resource_ == nullptr) throw Error(ErrorCode::misuse, path_ + ": " + closed_);
    if (owner_ && *owner_ != std::this_thread::get_id()) {
      throw Error(ErrorCode::misuse,
                  path_ + ": a write transaction belongs to the thread that began it");
    }
    return resource_;
  }

  std::shared_ptr<Resource> resource_;
  std::string path_;
  const char* closed_;
  std::optional<std::thread::id> owner_;
};

using DatabaseHandle = Closable<Database>;
using SharedTransaction = std::shared_ptr<Closable<Transaction>>;

struct TransactionHandle {
  SharedTransaction transaction;
};
struct SnapshotHandle : TransactionHandle {};
struct WriterHandle : TransactionHandle {};

/// An index, a raster or a walk. It keeps its transaction from being collected.
template <class Part>
struct PartHandle {
  SharedTransaction transaction;
  std::shared_ptr<Part> part;

  /// Returns `call(part)`, which runs without the GIL.
  template <class Call>
  auto run(Call call) const {
    return transaction->run([&](Transaction& /*open*/) { return call(*part); });
  }
};

using IndexHandle = PartHandle<Index>;
using RasterHandle = PartHandle<Raster>;

/// One whose `part` is a `Writable`.
template <class Writable, class Part>
struct WritableHandle : PartHandle<Part> {
  template <class Call>
  auto write(Call call) const {
    return this->run([&](Part& open) { return call(static_cast<Writable&>(open)); });
  }

  void set_metadata(const std::string& key, const std::optional<std::string>& value) const {
    write([&](Writable& open) { open.set_metadata(key, value); });
  }
};

using WritableIndexHandle = WritableHandle<WritableIndex, Index>;
using WritableRasterHandle = WritableHandle<WritableRaster, Raster>;

}  // namespace quadrille::python
