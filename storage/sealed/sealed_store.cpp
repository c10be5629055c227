#include "storage/sealed/sealed_store.hpp"

#include "storage/damage.hpp"
#include "storage/memory.hpp"
#include "storage/read_ahead.hpp"
#include "storage/sealed/layout.hpp"

#include <utility>

namespace quadrille::storage {
namespace sealed {
namespace {

class SealedFile {
 public:
  SealedFile(Bytes bytes, std::string name)
      : bytes_(bytes),
        read_ahead_(bytes, bytes.size()),
        name_(std::move(name)),
        header_(decode_header(bytes, name_)) {
    const std::string size = std::to_string(bytes.size());
    if (bytes.size() < prologue_size) damaged("it is cut short, at " + size + " bytes");
    contents_ = load<Contents>(bytes, header_size);
    if (contents_.check != check_of(contents_, 0)) damaged("its header's checksum is wrong");
    if (contents_.flags > Contents::zstd_pages) {
      refuse_unknown(name_, "the flags " + std::to_string(contents_.flags) + " in its header");
    }
    if (contents_.file_bytes != bytes.size()) {
      damaged((contents_.file_bytes > bytes.size() ? "it is cut short, at " : "it has grown, to ") +
              size + " bytes from " + std::to_string(contents_.file_bytes));
    }
    // This also bounds the page limit, and with it the page table, by the size of the file.
    const std::uint64_t page_directory_bytes = header_.page_limit * sizeof(PageEntry);
    if (header_.staged != IndexNumber::none || contents_.directories < prologue_size ||
        contents_.directories > bytes.size() || contents_.block_count > bytes.size() ||
        page_directory_bytes + contents_.block_count * sizeof(BlockEntry) !=
            bytes.size() - contents_.directories) {
      damaged("its header does not fit its directories");
    }
    page_directory_ = bytes.subspan(contents_.directories, page_directory_bytes);
    block_directory_ = bytes.subspan(contents_.directories + page_directory_bytes);
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Header& header() const { return header_; }
  [[nodiscard]] const Contents& contents() const { return contents_; }

  [[nodiscard]] std::optional<Bytes> page(PageNumber number) const {
    read_ahead_.count_read();
    const auto position = static_cast<std::uint32_t>(number);
    if (position >= header_.page_limit) return std::nullopt;
    const auto entry = load<PageEntry>(page_directory_, position * sizeof(PageEntry));
    if (!sound(entry, position)) {
      throw Damage(name_, number, to_string(number) + ": its directory entry is wrong");
    }
    if (entry.size == 0) return std::nullopt;
    return bytes_.subspan(entry.offset, entry.size);
  }

  /// How many blocks come first by `precedes`. The search reads entries unverified, but then
  /// verifies the two on either side of its answer, which a damaged entry cannot both satisfy.
  template <class Predicate>
  [[nodiscard]] std::uint64_t partition_point(Predicate precedes) const {
    read_ahead_.count_read();
    std::uint64_t low = 0;
    for (std::uint64_t high = contents_.block_count; low < high;) {
      const std::uint64_t middle = low + (high - low) / 2;
      if (precedes(block_entry(middle).key())) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    if (low > 0) verify_block_entry(low - 1);
    if (low < contents_.block_count) verify_block_entry(low);
    return low;
  }

  /// `position` is beside a partition point, and so verified, or else out of range.
  [[nodiscard]] std::optional<StoredBlock> block(std::uint64_t position) const {
    if (position >= contents_.block_count) return std::nullopt;
    const BlockEntry entry = block_entry(position);
    return StoredBlock{entry.key(), bytes_.subspan(entry.offset, entry.size)};
  }

 private:
  [[nodiscard]] BlockEntry block_entry(std::uint64_t position) const {
    return load<BlockEntry>(block_directory_, position * sizeof(BlockEntry));
  }

  void verify_block_entry(std::uint64_t position) const {
    if (!sound(block_entry(position), position)) {
      damaged("entry " + std::to_string(position) + " of its record block directory is wrong");
    }
  }

  template <class Entry>
  [[nodiscard]] bool sound(const Entry& entry, std::uint64_t position) const {
    return entry.check == check_of(entry, position) && entry.offset <= contents_.directories &&
           entry.size <= contents_.directories - entry.offset;
  }

  [[noreturn]] void damaged(std::string cause) const {
    throw Damage(name_, PageNumber::none, std::move(cause));
  }

  Bytes bytes_;
  ReadAhead read_ahead_;
  std::string name_;
  Header header_;
  Contents contents_{};
  Bytes page_directory_;
  Bytes block_directory_;
};

class SealedReader final : public StoreReader {
 public:
  explicit SealedReader(const SealedFile& file) : file_(file) {}

  Header header() override { return file_.header(); }
  std::optional<Bytes> page(PageNumber number) override { return file_.page(number); }

  std::optional<StoredBlock> block_at_or_before(BlockKey key) override {
    const std::uint64_t end = file_.partition_point([key](BlockKey other) { return other <= key; });
    return end == 0 ? std::nullopt : file_.block(end - 1);
  }
  std::optional<StoredBlock> block_at_or_after(BlockKey key) override {
    return file_.block(file_.partition_point([key](BlockKey other) { return other < key; }));
  }

 private:
  const SealedFile& file_;
};

class SealedStore final : public Store {
 public:
  SealedStore(Bytes bytes, std::shared_ptr<const void> owner, std::string name)
      : owner_(std::move(owner)), file_(bytes, std::move(name)) {}

  [[nodiscard]] const std::string& path() const override { return file_.name(); }
  [[nodiscard]] std::uint64_t file_bytes() const override { return file_.contents().file_bytes; }
  [[nodiscard]] Format format() const override {
    return file_.contents().flags == Contents::zstd_pages ? Format::sealed_zstd : Format::sealed;
  }

  std::unique_ptr<StoreReader> read() override { return std::make_unique<SealedReader>(file_); }
  std::unique_ptr<StoreWriter> write() override {
    throw Error(ErrorCode::read_only,
                "cannot write " + path() + ": it is sealed; compact it to get a writable copy");
  }

 private:
  std::shared_ptr<const void> owner_;
  SealedFile file_;
};

}  // namespace
}  // namespace sealed

std::shared_ptr<Store> open_sealed_store(const File& file) {
  auto mapped = std::make_shared<const MappedFile>(file, file.size(), MappedFile::Access::read);
  const Bytes bytes = mapped->bytes();
  return open_sealed_store(bytes, std::move(mapped), file.name());
}

std::shared_ptr<Store> open_sealed_store(Bytes bytes, std::shared_ptr<const void> owner,
                                         std::string name) {
  return std::make_shared<sealed::SealedStore>(bytes, std::move(owner), std::move(name));
}

}  // namespace quadrille::storage
