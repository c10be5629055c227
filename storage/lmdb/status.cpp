#include "storage/lmdb/status.hpp"

#include "storage/damage.hpp"
#include "storage/file.hpp"

#include <sys/resource.h>
#include <sys/statvfs.h>

#include <cerrno>

namespace quadrille::storage::lmdb {
namespace {

/// LMDB reports a short write as EIO, whatever cut it short.
int cause_of_short_write(MDB_env* environment) {
  constexpr std::uint64_t nearly_nothing = std::uint64_t{1} << 20;
  int descriptor = -1;
  if (environment == nullptr || mdb_env_get_fd(environment, &descriptor) != 0) return EIO;
  struct stat file {};
  rlimit limit{};
  if (fstat(descriptor, &file) == 0 && getrlimit(RLIMIT_FSIZE, &limit) == 0 &&
      static_cast<rlim_t>(file.st_size) >= limit.rlim_cur) {
    return EFBIG;
  }
  struct statvfs disk {};
  const bool full =
      fstatvfs(descriptor, &disk) == 0 && disk.f_bavail * disk.f_frsize < nearly_nothing;
  return full ? ENOSPC : EIO;
}

}  // namespace

void throw_status(int status, std::string_view action, const std::string& name,
                  MDB_env* environment) {
  if (status > 0) {
    throw_os_error(status == EIO ? cause_of_short_write(environment) : status, action, name);
  }
  const std::string cannot = "cannot " + std::string(action) + " " + name + ": ";
  switch (status) {
    case MDB_MAP_FULL:
      throw Error(ErrorCode::no_space, cannot +
                                           "it has filled the address space that this process "
                                           "could map for it (see ulimit -v)");
    case MDB_MAP_RESIZED:
      throw Error(ErrorCode::no_space,
                  cannot +
                      "another process has grown it beyond the address space "
                      "that this one mapped for it; close it and open it again");
    case MDB_TXN_FULL:
      throw Error(ErrorCode::no_space, cannot + "the transaction is too large");
    case MDB_READERS_FULL:
      throw Error(ErrorCode::no_space, cannot + "too many snapshots of it are open");
    case MDB_PANIC:
      throw Error(ErrorCode::io, cannot + "an earlier write failed; close it and open it again");
    case MDB_VERSION_MISMATCH:
      throw Error(ErrorCode::io, cannot + "its lock file is in use by another version of LMDB");
    default:
      throw Damage(name, PageNumber::none, std::string("LMDB reports ") + mdb_strerror(status));
  }
}

}  // namespace quadrille::storage::lmdb
