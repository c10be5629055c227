#include "storage/header.hpp"

#include "storage/bytes.hpp"
#include "storage/checksum.hpp"
#include "storage/damage.hpp"

#include <bit>

namespace quadrille::storage {
namespace {

/// "\x89QDB\r\n\x1a\n": as in PNG, a transfer that mangles text mangles this.
constexpr std::uint64_t header_magic = 0x0A1A0A0D42445189;

struct StoredHeader {
  std::uint64_t magic;
  std::uint32_t version;
  std::uint32_t page_limit;
  std::uint64_t generation;
  PageNumber catalog;
  PageNumber free_list;
  IndexNumber next_index;
  IndexNumber staged;
  std::uint64_t checksum;
};

std::uint64_t header_checksum(const StoredHeader& stored) {
  return checksum(bytes_of(stored).first(offsetof(StoredHeader, checksum)), 0);
}

}  // namespace

bool starts_with_magic(Bytes bytes) {
  return bytes.size() >= sizeof header_magic && load<std::uint64_t>(bytes) == header_magic;
}

HeaderBytes encode_header(const Header& header) {
  StoredHeader stored{header_magic,      format_version, header.page_limit,
                      header.generation, header.catalog, header.free_list,
                      header.next_index, header.staged,  0};
  stored.checksum = header_checksum(stored);
  return std::bit_cast<HeaderBytes>(stored);
}

Header decode_header(Bytes bytes, const std::string& path) {
  if (bytes.size() < header_size || !starts_with_magic(bytes)) {
    throw Damage(path, PageNumber::none, "its header is cut short or overwritten");
  }
  const auto stored = load<StoredHeader>(bytes);
  // A later version may define its checksum otherwise.
  if (stored.version > format_version) {
    throw Error(ErrorCode::unsupported_version,
                path + " has format version " + std::to_string(stored.version) +
                    ", but this Quadrille reads up to version " + std::to_string(format_version) +
                    ": open it with a newer one");
  }
  if (stored.checksum != header_checksum(stored) || stored.version == 0 || stored.page_limit == 0) {
    throw Damage(path, PageNumber::none, "its header's checksum is wrong");
  }
  return {stored.generation, stored.page_limit, stored.catalog,
          stored.free_list,  stored.next_index, stored.staged};
}

void refuse_unknown(const std::string& path, const std::string& what) {
  throw Error(
      ErrorCode::unsupported_version,
      path + " has " + what + ", which this Quadrille does not know: open it with a newer one");
}

}  // namespace quadrille::storage
