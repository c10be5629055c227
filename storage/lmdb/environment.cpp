#include "storage/lmdb/environment.hpp"

#include "storage/bytes.hpp"
#include "storage/damage.hpp"
#include "storage/lmdb/status.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <string_view>
#include <system_error>

namespace quadrille::storage::lmdb {
namespace {

constexpr unsigned reader_slots = 1024;
constexpr std::size_t least_map_bytes = std::size_t{1} << 20;
constexpr std::size_t most_map_bytes = std::size_t{1} << 40;

MDB_val header_key() { return value_of(std::as_bytes(std::span(std::string_view("quadrille")))); }

/// Under a limit on the address space, half is left for everything else.
std::size_t first_map_bytes() {
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &limit);
  const std::size_t half = std::clamp<rlim_t>(limit.rlim_cur / 2, least_map_bytes, most_map_bytes);
  return half - half % least_map_bytes;
}

/// Left to itself, LMDB raises SIGBUS when it makes a lock file on a full disk, and silently reads
/// without one on a read-only file system.
void prepare_lock_file(const std::filesystem::path& path, const std::string& name) {
  constexpr off_t lock_file_bytes = 128 + 64 * off_t{reader_slots};
  const std::filesystem::path lock_path = lock_path_of(path);
  const int descriptor = open(lock_path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    const int error = errno;
    if (error != EACCES && error != EROFS && error != EPERM) {
      throw_os_error(error, "open", lock_path);
    }
    throw Error(ErrorCode::io,
                "cannot open " + name + ": its lock file " + lock_path.string() +
                    " cannot be written (" + std::generic_category().message(error) +
                    "). If no process changes the file, open it with the option 'immutable'; or "
                    "seal it, since a sealed file needs no lock file");
  }
  const bool full = fallocate(descriptor, FALLOC_FL_KEEP_SIZE, 0, lock_file_bytes) != 0 &&
                    (errno == ENOSPC || errno == EDQUOT);
  close(descriptor);
  if (full) throw_os_error(ENOSPC, "create", lock_path);
}

}  // namespace

Environment::Environment(const std::filesystem::path& path, const std::string& name,
                         Access access) {
  const bool locked = access == Access::read || access == Access::write;
  const bool read_only = access == Access::read || access == Access::unlocked;
  if (access == Access::write) writers_.emplace(File(path, O_RDWR, name));
  if (locked) prepare_lock_file(path, name);
  map(path, name,
      MDB_NOSUBDIR | MDB_NOTLS | MDB_NORDAHEAD | (locked ? 0 : MDB_NOLOCK) |
          (read_only ? MDB_RDONLY : 0));
  mdb_env_get_fd(handle(), &descriptor_);
  fcntl(descriptor_, F_SETFD, FD_CLOEXEC);
  mdb_reader_check(handle(), nullptr);
  open_databases(name, access == Access::create);
}

/// The map is never resized, which would move it under its readers.
void Environment::map(const std::filesystem::path& path, const std::string& name, unsigned flags) {
  for (std::size_t bytes = first_map_bytes();; bytes /= 2) {
    MDB_env* created = nullptr;
    if (mdb_env_create(&created) != 0) throw std::bad_alloc();
    handle_.reset(created);
    mdb_env_set_maxdbs(created, 2);
    mdb_env_set_maxreaders(created, reader_slots);
    mdb_env_set_mapsize(created, bytes);
    const int status = mdb_env_open(created, path.c_str(), flags, 0666);
    if (status == 0) return;
    handle_.reset();
    // Valgrind refuses a large map with EINVAL.
    if (status != ENOMEM && status != EINVAL) throw_status(status, "open", name, nullptr);
    if (bytes <= least_map_bytes) {
      throw Error(ErrorCode::no_space,
                  "cannot open " + name + ": there is no address space to map it (see ulimit -v)");
    }
  }
}

void Environment::open_databases(const std::string& name, bool create) {
  const auto require = [&](int status) {
    if (status != 0) throw_status(status, create ? "create" : "open", name, handle());
  };
  MDB_txn* begun = nullptr;
  require(create ? mdb_txn_begin(handle(), nullptr, 0, &begun) : begin_reading(begun));
  std::unique_ptr<MDB_txn, decltype(&mdb_txn_abort)> transaction(begun, mdb_txn_abort);
  require(mdb_dbi_open(begun, nullptr, 0, &main_));
  if (create) require(put_header(begun, Header{}));
  get_header(begun, name);
  read_ahead_.emplace(create ? Bytes() : find_map(begun), file_bytes());
  require(mdb_dbi_open(begun, "pages", create ? MDB_CREATE : 0, &pages_));
  require(mdb_dbi_open(begun, "blocks", create ? MDB_CREATE : 0, &blocks_));
  // The handles survive only if their transaction commits, even one that reads.
  require(mdb_txn_commit(transaction.release()));
}

/// LMDB does not tell where its map is. But the header lies in it, in a page that starts with its
/// own number. Empty if that does not add up.
Bytes Environment::find_map(MDB_txn* transaction) const {
  MDB_val key = header_key();
  MDB_val value{};
  MDB_envinfo map{};
  MDB_stat layout{};
  if (mdb_get(transaction, main_, &key, &value) != 0 || mdb_env_info(handle(), &map) != 0 ||
      mdb_env_stat(handle(), &layout) != 0 || long{layout.ms_psize} > sysconf(_SC_PAGESIZE)) {
    return {};
  }
  const std::byte* page = bytes_in(value).data();
  page -= reinterpret_cast<std::uintptr_t>(page) % layout.ms_psize;
  const auto number = load<std::uint64_t>(Bytes(page, layout.ms_psize));
  return number <= map.me_last_pgno ? Bytes(page - number * layout.ms_psize, map.me_mapsize)
                                    : Bytes();
}

std::uint64_t Environment::file_bytes() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 ? status.st_size : 0;
}

void Environment::start_writeback() const noexcept {
  sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
}

int Environment::begin_reading(MDB_txn*& transaction) const {
  const int status = mdb_txn_begin(handle(), nullptr, MDB_RDONLY, &transaction);
  if (status != MDB_READERS_FULL) return status;
  mdb_reader_check(handle(), nullptr);
  return mdb_txn_begin(handle(), nullptr, MDB_RDONLY, &transaction);
}

int Environment::put_header(MDB_txn* transaction, const Header& header) const {
  const HeaderBytes bytes = encode_header(header);
  MDB_val key = header_key();
  MDB_val value = value_of(bytes);
  return mdb_put(transaction, main_, &key, &value, 0);
}

Header Environment::get_header(MDB_txn* transaction, const std::string& name) const {
  MDB_val key = header_key();
  MDB_val value{};
  const int status = mdb_get(transaction, main_, &key, &value);
  if (status == MDB_NOTFOUND) {
    throw Error(ErrorCode::not_a_database,
                name + " is not a Quadrille database: it is another program's LMDB file");
  }
  if (status != 0) throw_status(status, "read", name, handle());
  return decode_header(bytes_in(value), name);
}

}  // namespace quadrille::storage::lmdb
