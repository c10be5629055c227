#pragma once

#include "storage/view.hpp"

#include <string_view>

namespace quadrille::storage {

/// Pages that can be changed. References stay valid until the page is freed or the arena's owner
/// trims it, which it does only between operations. After `write`, an earlier `read` of the same
/// page may show the old bytes.
class PageArena {
 public:
  virtual ~PageArena() = default;

  /// A new page: all zeros but for its type and owner.
  virtual PageNumber allocate(PageType type, IndexNumber owner) = 0;
  virtual const Page& read(PageNumber number) = 0;
  virtual Page& write(PageNumber number) = 0;
  virtual void free(PageNumber number) = 0;

  /// Throws `ErrorCode::damaged`, naming the file, the page and `what`.
  [[noreturn]] void damaged(PageNumber number, std::string_view what) const {
    source().damaged(number, what);
  }

 protected:
  [[nodiscard]] virtual const View& source() const = 0;
};

}  // namespace quadrille::storage
