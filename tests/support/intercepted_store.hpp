#pragma once

#include "storage/store.hpp"

#include <functional>
#include <memory>
#include <utility>

namespace quadrille::test {

/// A real store with a test in between. Set the hooks while no transaction is open.
class InterceptedStore final : public storage::Store {
 public:
  explicit InterceptedStore(std::shared_ptr<storage::Store> real) : real_(std::move(real)) {}

  /// Runs before each call that could fail, and may throw in its place.
  std::function<void()> before_call = [] {};

  /// Gives the bytes to return for a stored page.
  std::function<storage::Bytes(storage::Bytes)> on_page = [](storage::Bytes page) { return page; };

  [[nodiscard]] const std::string& path() const override { return real_->path(); }
  [[nodiscard]] Format format() const override { return real_->format(); }
  [[nodiscard]] std::uint64_t file_bytes() const override { return real_->file_bytes(); }

  std::unique_ptr<storage::StoreReader> read() override {
    before_call();
    return std::make_unique<Reader<storage::StoreReader>>(*this, real_->read());
  }
  std::unique_ptr<storage::StoreWriter> write() override {
    before_call();
    return std::make_unique<Writer>(*this, real_->write());
  }

 private:
  template <class Interface>
  class Reader : public Interface {
   public:
    Reader(InterceptedStore& store, std::unique_ptr<Interface> real)
        : store_(store), real_(std::move(real)) {}

    storage::Header header() override { return real().header(); }
    std::optional<storage::Bytes> page(storage::PageNumber number) override {
      const auto bytes = real().page(number);
      return bytes ? std::optional(store_.on_page(*bytes)) : std::nullopt;
    }
    std::optional<storage::StoredBlock> block_at_or_before(storage::BlockKey key) override {
      return real().block_at_or_before(key);
    }
    std::optional<storage::StoredBlock> block_at_or_after(storage::BlockKey key) override {
      return real().block_at_or_after(key);
    }

   protected:
    Interface& real() {
      store_.before_call();
      return *real_;
    }

   private:
    InterceptedStore& store_;
    std::unique_ptr<Interface> real_;
  };

  class Writer final : public Reader<storage::StoreWriter> {
   public:
    using Reader::Reader;

    void put_page(storage::PageNumber number, const storage::Page& page) override {
      real().put_page(number, page);
    }
    void put_block(storage::BlockKey key, storage::Bytes bytes) override {
      real().put_block(key, bytes);
    }
    void erase_pages(storage::PageNumber first, storage::PageNumber last) override {
      real().erase_pages(first, last);
    }
    void erase_blocks(storage::BlockKey first, storage::BlockKey last) override {
      real().erase_blocks(first, last);
    }
    void commit(const storage::Header& header) override { real().commit(header); }
    void rollback() override { real().rollback(); }
  };

  std::shared_ptr<storage::Store> real_;
};

}  // namespace quadrille::test
