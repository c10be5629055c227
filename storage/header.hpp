// The root of a file, the same in both stores:
//
//   0       8         12           16           24        28          32           36       40
//   | magic | version | page limit | generation | catalog | free list | next index | staged | sum |
#pragma once

#include "storage/page.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

namespace quadrille::storage {

inline constexpr std::uint32_t format_version = 1;

struct Header {
  /// Grows with every commit of the store, so it names one set of page addresses.
  std::uint64_t generation = 1;
  std::uint32_t page_limit = 1;
  PageNumber catalog = PageNumber::none;
  PageNumber free_list = PageNumber::none;
  IndexNumber next_index{1};

  /// Set while a load has stored what it has not published: blocks of this index, and pages that
  /// are free or beyond the limit.
  IndexNumber staged = IndexNumber::none;

  friend bool operator==(const Header&, const Header&) = default;
};

inline constexpr std::size_t header_size = 48;
using HeaderBytes = std::array<std::byte, header_size>;

bool starts_with_magic(Bytes bytes);
HeaderBytes encode_header(const Header& header);

/// Throws `ErrorCode::unsupported_version` or `ErrorCode::damaged`.
Header decode_header(Bytes bytes, const std::string& path);

/// For `what` behind a sound checksum that this version never writes: `unsupported_version`.
[[noreturn]] void refuse_unknown(const std::string& path, const std::string& what);

}  // namespace quadrille::storage
