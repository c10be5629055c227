#pragma once

#include "storage/page.hpp"

#include <quadrille/error.hpp>

#include <string>
#include <utility>

namespace quadrille::storage {

/// `ErrorCode::damaged` with its parts kept apart, so that a checker can report it and go on.
class Damage : public Error {
 public:
  /// `cause` names the place: "page 7: its checksum is wrong".
  Damage(const std::string& path, PageNumber page, std::string cause)
      : Error(ErrorCode::damaged, path + " is damaged: " + cause),
        page_(page),
        cause_(std::move(cause)) {}

  /// `none` if the damage is not in a page.
  [[nodiscard]] PageNumber page() const noexcept { return page_; }
  [[nodiscard]] const std::string& cause() const noexcept { return cause_; }

 private:
  PageNumber page_;
  std::string cause_;
};

}  // namespace quadrille::storage
