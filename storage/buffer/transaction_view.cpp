#include "storage/buffer/transaction_view.hpp"

#include "storage/buffer/store_view.hpp"
#include "storage/buffer/working_pages.hpp"
#include "storage/checksum.hpp"

#include <quadrille/error.hpp>

#include <algorithm>
#include <limits>
#include <utility>

namespace quadrille::storage {
namespace {

constexpr std::uint64_t greatest_id = std::numeric_limits<std::uint64_t>::max();

class TransactionView final : public StoreView<WriteView>, private PageArena {
 public:
  TransactionView(BufferPool& pool, std::unique_ptr<StoreWriter> writer, const Header& header)
      : StoreView(pool, header),
        writer_(std::move(writer)),
        stored_(header),
        next_index_(header.next_index),
        working_(header.page_limit),
        allocator_(*this, header) {}
  TransactionView(const TransactionView&) = delete;
  TransactionView& operator=(const TransactionView&) = delete;
  ~TransactionView() override { finish(); }

  /// For a view that found something staged. Returns its writer, for a fresh view.
  std::unique_ptr<StoreWriter> clear_leftovers() {
    clear_staged(FreePages(*this, header()));
    return std::move(writer_);
  }

  [[nodiscard]] std::uint32_t page_limit() const override { return allocator_.page_limit(); }
  PageTable table() override { return working_.table(); }
  const Page& fetch(PageNumber number, std::vector<Pin>& /*pins*/) override { return read(number); }

  std::optional<RawPage> raw_page(PageNumber number) override {
    if (const Page* dirty = working_.find_dirty(number)) return RawPage{*dirty, page_size, {}};
    return raw_stored_page(number);
  }

  PageArena& pages() override { return *this; }
  [[nodiscard]] std::size_t budget() const override { return pool().frames.budget(); }
  [[nodiscard]] std::size_t unsynced_bytes() const override { return unsynced_bytes_; }

  void trim(std::size_t bytes) override {
    if (working_.dirty_bytes() > bytes) pool().counters.add(Event::eviction, flush());
    claim_budget();
  }

  IndexNumber new_index_number() override {
    const auto number = static_cast<std::uint32_t>(next_index_);
    if (number == std::numeric_limits<std::uint32_t>::max()) {
      throw Error(ErrorCode::no_space, path() + " has used up its index numbers: compact it");
    }
    return std::exchange(next_index_, IndexNumber{number + 1});
  }

  void set_catalog(Bytes catalog) override { catalog_.emplace(catalog.begin(), catalog.end()); }

  void put_block(const PackedBlock& block) override {
    note_change(block.key.index);
    change_store([&] { writer_->put_block(block.key, block.bytes); });
    unsynced_bytes_ += block.bytes.size();
  }
  void erase_block(BlockKey key) override {
    note_change(key.index);
    change_store([&] { writer_->erase_blocks(key, key); });
  }
  void erase_blocks(IndexNumber index) override {
    note_change(index);
    change_store([&] { writer_->erase_blocks({index, 0}, {index, greatest_id}); });
  }

  void commit() override {
    try {
      publish();
    } catch (...) {
      finish();
      throw;
    }
    finish();
  }

  IndexNumber begin_staging() override {
    if (staging_ || has_changes()) refuse("staging must be a transaction's first change");
    FreePages free(*this, header());
    allocator_.adopt(free);
    return staging_.emplace(Staging{new_index_number(), std::move(free)}).index;
  }

  PageNumber reserve_page() override { return allocator_.take(); }

  void put_page(PageNumber number, const Page& page) override {
    working_.cover(number);
    working_.drop(number);
    change_store([&] { store_page(number, page); });
  }

  void checkpoint() override {
    if (!staging_ || staging_->overstepped) refuse("a checkpoint may hold only what is staged");
    flush();
    Header header = stored_;
    header.next_index = next_index_;
    header.staged = staging_->index;
    change_store([&] { commit_store(header); });
  }

 private:
  struct Staging {
    IndexNumber index;
    FreePages free;
    bool overstepped = false;  ///< Something published has changed, which only `commit` may store.
  };

  // The arena.

  PageNumber allocate(PageType type, IndexNumber owner) override {
    const PageNumber number = allocator_.take();
    blank_page(number, type).trailer.owner = owner;
    return number;
  }

  const Page& read(PageNumber number) override {
    const Page* page = working_.find(number);
    if (page == nullptr) [[unlikely]]
      return borrow(number);
    ++hits_;
    return *page;
  }

  Page& write(PageNumber number) override {
    Page* page = working_.find_dirty(number);
    if (page == nullptr) [[unlikely]]
      return copy_to_frame(number);
    ++hits_;
    return *page;
  }

  void free(PageNumber number) override {
    if (!within_limit(number)) damaged(number, "the file has no such page");
    note_change(number);
    vacate(number);
    allocator_.give_back(number);
  }

  using View::damaged;
  [[nodiscard]] const View& source() const override { return *this; }

  // Frames.

  [[gnu::noinline]] const Page& borrow(PageNumber number) {
    if (!working_.covers(number)) damaged(number, "the file has no such page");
    const Bytes stored = stored_page(number);
    if (!usable_in_place(stored)) {
      auto copy = std::make_unique<Page>();
      admit(number, restore_page(number, stored, false, *copy));
      return working_.borrow_copy(number, std::move(copy));
    }
    const auto& page = *reinterpret_cast<const Page*>(stored.data());
    admit(number, verify_page(number, page));
    working_.borrow(number, page);
    return page;
  }

  [[gnu::noinline]] Page& copy_to_frame(PageNumber number) {
    const Page& clean = read(number);
    note_change(number);
    return working_.make_dirty(number) = clean;
  }

  Page& blank_page(PageNumber number, PageType type) {
    working_.cover(number);
    if (working_.find_dirty(number) != nullptr) damaged(number, "it is both free and in use");
    Page& page = working_.make_dirty(number) = Page{};
    page.trailer.type = type;
    return page;
  }

  void vacate(PageNumber number) {
    working_.drop(number);
    vacated_.push_back(number);
  }

  /// Tells the cache what the dirty frames take, in steps coarse enough to be rare.
  void claim_budget() {
    constexpr std::size_t step = 16 * page_size;
    const std::size_t bytes = working_.dirty_bytes() / step * step;
    if (std::exchange(claimed_bytes_, bytes) != bytes) pool().frames.set_dirty_bytes(bytes);
  }

  // The store.

  StoreReader& reader() override {
    if (!writer_) refuse("the write transaction has ended");
    if (failed_) refuse("the write transaction has failed, and must be rolled back");
    return *writer_;
  }

  /// Every change to the store goes through here. A failure may leave it half made, after which
  /// the view refuses to go on.
  template <class Change>
  void change_store(const Change& change) {
    reader();
    working_.forget_borrowed();
    failed_ = true;
    for (const PageNumber number : vacated_) {
      if (working_.find_dirty(number) == nullptr) writer_->erase_pages(number, number);
    }
    vacated_.clear();
    change();
    failed_ = false;
    store_changed_ = true;
  }

  void store_page(PageNumber number, const Page& page) {
    writer_->put_page(number, page);
    unsynced_bytes_ += page_size;
    pool().counters.add(Event::write);
  }

  /// Returns how many frames it wrote.
  std::size_t flush() {
    std::size_t written = 0;
    change_store([&] {
      written = working_.drain([this](PageNumber number, Page& page) {
        page.trailer.checksum = page_checksum(page, number);
        store_page(number, page);
      });
    });
    return written;
  }

  void commit_store(Header header) {
    header.generation = stored_.generation + 1;
    writer_->commit(header);
    stored_ = header;
    unsynced_bytes_ = 0;
  }

  [[nodiscard]] bool has_changes() const {
    return store_changed_ || working_.dirty_bytes() != 0 || !vacated_.empty() ||
           next_index_ != header().next_index || page_limit() != header().page_limit;
  }

  void publish() {
    reader();
    Header header = this->header();
    if (catalog_) header.catalog = write_catalog_chain(*this, header.catalog, *catalog_);
    if (!has_changes()) return;
    header.next_index = next_index_;
    allocator_.save(
        header, [this](PageNumber trunk) { vacate(trunk); },
        [this](PageNumber trunk) -> Page& { return blank_page(trunk, PageType::free_list); });
    flush();
    change_store([&] { commit_store(header); });
  }

  // Staging.

  void note_change(PageNumber number) {
    if (staging_ && !staging_->free.unused(number)) staging_->overstepped = true;
  }
  void note_change(IndexNumber index) {
    if (staging_ && index != staging_->index) staging_->overstepped = true;
  }

  void clear_staged(const FreePages& free) {
    for (const PageRange& range : free.ranges()) {
      writer_->erase_pages(PageNumber{range.first}, PageNumber{range.last()});
    }
    writer_->erase_pages(PageNumber{stored_.page_limit},
                         PageNumber{std::numeric_limits<std::uint32_t>::max()});
    writer_->erase_blocks({stored_.staged, 0}, {stored_.staged, greatest_id});
    Header header = stored_;
    header.staged = IndexNumber::none;
    commit_store(header);
  }

  void finish() noexcept {
    if (!writer_) return;
    count_hits(hits_);
    working_.forget_borrowed();
    pool().frames.set_dirty_bytes(0);
    try {
      if (staging_ && stored_.staged != IndexNumber::none) {
        writer_->rollback();
        // A commit that reported failure may yet have reached the file.
        if (writer_->header() == stored_) clear_staged(staging_->free);
      }
    } catch (const std::exception&) {
      failed_ = true;  // The header still says what is staged, so the next writer clears it.
    }
    writer_.reset();
  }

  [[noreturn]] void refuse(const char* why) const {
    throw Error(ErrorCode::misuse, path() + ": " + why);
  }

  std::unique_ptr<StoreWriter> writer_;  ///< Null once the view is finished.
  Header stored_;                        ///< As of the last checkpoint.
  IndexNumber next_index_;
  WorkingPages working_;
  PageAllocator allocator_;
  std::vector<PageNumber> vacated_;  ///< Freed, but perhaps still stored.
  std::optional<std::vector<std::byte>> catalog_;
  std::optional<Staging> staging_;
  std::uint64_t hits_ = 0;
  std::size_t unsynced_bytes_ = 0;
  std::size_t claimed_bytes_ = 0;
  bool store_changed_ = false;
  bool failed_ = false;
};

}  // namespace

std::unique_ptr<WriteView> begin_write_view(BufferPool& pool) {
  std::unique_ptr<StoreWriter> writer = pool.store->write();
  Header header = writer->header();
  if (header.staged != IndexNumber::none) {
    writer = TransactionView(pool, std::move(writer), header).clear_leftovers();
    header = writer->header();
  }
  return std::make_unique<TransactionView>(pool, std::move(writer), header);
}

}  // namespace quadrille::storage
