#include "storage/sealed/sealed_writer.hpp"

#include "storage/buffer/stored_page.hpp"
#include "storage/file.hpp"
#include "storage/sealed/layout.hpp"

#include <fcntl.h>

#include <limits>
#include <vector>

namespace quadrille::storage {
namespace sealed {
namespace {

/// Appends with write(2): through a map, a full disk would raise SIGBUS.
class Appender {
 public:
  explicit Appender(const File& file) : file_(file) {}

  /// Returns the offset of `bytes`, after padding with zeros to a multiple of `alignment`.
  std::uint64_t append(Bytes bytes, std::size_t alignment = 1) {
    constexpr std::size_t batch_bytes = std::size_t{1} << 20;
    buffer_.resize(buffer_.size() + (alignment - size() % alignment) % alignment);
    const std::uint64_t offset = size();
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
    if (buffer_.size() >= batch_bytes) flush();
    return offset;
  }

  void flush() {
    file_.write_at(written_, buffer_);
    written_ += buffer_.size();
    buffer_.clear();
  }

  [[nodiscard]] std::uint64_t size() const { return written_ + buffer_.size(); }

 private:
  const File& file_;
  std::vector<std::byte> buffer_;
  std::uint64_t written_ = 0;
};

std::vector<PageEntry> append_pages(View& view, Appender& out, bool compress) {
  std::vector<PageEntry> entries(view.page_limit());
  for (std::uint32_t position = 0; position < entries.size(); ++position) {
    const PageNumber number{position};
    PageEntry& entry = entries[position];
    if (const std::optional<RawPage> raw = view.raw_page(number)) {
      if (!raw->damage.empty()) view.damaged(number, raw->damage);
      entry.offset = compress ? out.append(pack_page(number, raw->page).bytes)
                              : out.append(bytes_of(raw->page), raw_page_alignment);
      entry.size = static_cast<std::uint32_t>(out.size() - entry.offset);
    }
    entry.check = check_of(entry, position);
  }
  return entries;
}

std::optional<BlockKey> block_after(View& view, BlockKey key) {
  if (key.first_id == std::numeric_limits<std::uint64_t>::max()) return std::nullopt;
  return view.block_at_or_after({key.index, key.first_id + 1});
}

std::vector<BlockEntry> append_blocks(View& view, Appender& out, bool compress) {
  std::vector<BlockEntry> entries;
  std::vector<std::byte> raw;
  for (const IndexNumber index : view.block_owners()) {
    for (auto key = view.block_at_or_after({index, 0}); key; key = block_after(view, *key)) {
      Bytes packed = view.packed_block(*key);
      if (!unpack_block(*key, packed, raw)) view.damaged(*key, "its checksum is wrong");
      const PackedBlock tighter = compress ? pack_block(*key, raw, Effort::normal) : PackedBlock{};
      if (compress && tighter.bytes.size() < packed.size()) packed = tighter.bytes;
      BlockEntry entry{key->first_id, out.append(packed), index,
                       static_cast<std::uint32_t>(packed.size()), 0};
      entry.check = check_of(entry, entries.size());
      entries.push_back(entry);
    }
  }
  return entries;
}

void write_file(View& view, const File& file, bool compress) {
  Appender out(file);
  out.append(std::array<std::byte, prologue_size>{});
  const std::vector<PageEntry> pages = append_pages(view, out, compress);
  const std::vector<BlockEntry> blocks = append_blocks(view, out, compress);

  Contents contents{};
  contents.flags = compress ? Contents::zstd_pages : 0;
  contents.directories = out.append(std::as_bytes(std::span(pages)), alignof(PageEntry));
  out.append(std::as_bytes(std::span(blocks)));
  out.flush();
  contents.file_bytes = out.size();
  contents.block_count = blocks.size();
  contents.check = check_of(contents, 0);

  Header header = view.header();
  header.staged = IndexNumber::none;
  file.write_at(header_size, bytes_of(contents));
  file.write_at(0, encode_header(header));
}

}  // namespace
}  // namespace sealed

void write_sealed(View& view, const std::filesystem::path& path, bool compress) {
  const File file(path, O_WRONLY | O_CREAT | O_EXCL, path);
  // A copy of a private file is private before it holds anything.
  struct stat source {};
  if (stat(view.path().c_str(), &source) == 0) {
    fchmod(file.descriptor(), file.status().st_mode & (source.st_mode | S_IRUSR | S_IWUSR) & 0777);
  }
  sealed::write_file(view, file, compress);
}

}  // namespace quadrille::storage
