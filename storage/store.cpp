#include "storage/store.hpp"

#include "storage/file.hpp"
#include "storage/lmdb/environment.hpp"
#include "storage/lmdb/lmdb_store.hpp"
#include "storage/lmdb/preflight.hpp"
#include "storage/sealed/sealed_store.hpp"

#include <quadrille/error.hpp>

#include <fcntl.h>

#include <algorithm>
#include <cerrno>

namespace quadrille::storage {

std::shared_ptr<Store> open_store(const std::filesystem::path& path, const OpenOptions& options) {
  const std::string name = path.string();
  if (options.immutable && options.mode != Mode::read_only) {
    throw Error(ErrorCode::invalid_argument, name + " cannot be both immutable and writable");
  }
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) {
    if (errno != ENOENT || options.mode != Mode::create) throw_os_error(errno, "open", name);
    lmdb::create_database(path);
    if (stat(path.c_str(), &status) != 0) throw_os_error(errno, "open", name);
  }

  const auto refusal = [&name](const char* why) {
    return Error(ErrorCode::not_a_database, name + " is not a Quadrille database" + why);
  };
  if (S_ISDIR(status.st_mode)) throw refusal(": it is a directory");
  if (!S_ISREG(status.st_mode)) throw refusal(": it is not a regular file");
  if (status.st_size == 0) throw refusal(": it is empty");
  if (lmdb::Environment::is_open_lock_file(status)) throw refusal(": it is the lock file of one");

  const File file(path, O_RDONLY, name);
  HeaderBytes start{};
  if (file.read_at(0, std::span(start).first(std::min<std::size_t>(header_size, file.size())))) {
    if (starts_with_magic(start)) return open_sealed_store(file);
    if (lmdb::starts_with_meta_page(start)) return lmdb::open_store(file, options);
  }
  throw refusal("");
}

}  // namespace quadrille::storage
