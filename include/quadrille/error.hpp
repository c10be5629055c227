#pragma once

#include <quadrille/export.hpp>

#include <stdexcept>
#include <string>

namespace quadrille {

enum class ErrorCode {
  invalid_argument,     ///< A coordinate, option or name is not acceptable. Nothing was changed.
  not_found,            ///< There is no such file, index or page.
  already_exists,       ///< The file, index or id is taken.
  read_only,            ///< A write to a sealed file, or to one opened for reading.
  misuse,               ///< A handle was used after its end, on the wrong thread, or after a fork.
  not_a_database,       ///< The file is empty or belongs to another program.
  unsupported_version,  ///< The file was written by a newer Quadrille.
  damaged,              ///< Stored bytes are wrong. The message names the page or block.
  no_space,             ///< The disk, a file-size limit or the address space is exhausted.
  io,                   ///< The operating system refused something else.
  cancelled,            ///< A progress callback asked to stop.
};

/// The one exception type that the library throws, besides `std::bad_alloc` and whatever the
/// caller's own callbacks throw. `what()` names the file and the cause.
class QUADRILLE_API Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

  [[nodiscard]] ErrorCode code() const noexcept { return code_; }

 private:
  ErrorCode code_;
};

}  // namespace quadrille
