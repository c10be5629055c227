// Text in any encoding becomes valid UTF-8 here, so that no parser sees anything else.
#pragma once

#include "tools/input/stream.hpp"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// How a stream has been decoded so far.
struct Decoding {
  std::string encoding;             ///< Named by the user or by the text itself. Else empty.
  std::uint64_t lines_guessed = 0;  ///< Those that were not UTF-8, and read as Windows-1252.

  /// For the user. Empty if the text was plain UTF-8.
  [[nodiscard]] std::string describe() const;
};

/// The stream as UTF-8, without a byte-order mark. That mark decides the encoding, or else
/// `decoding.encoding`, or else each line's own bytes. `decoding` must outlive the result.
Stream decode_text(Stream bytes, Decoding& decoding);

[[nodiscard]] bool is_known_encoding(const std::string& name);

/// Appends `line`, reading as Windows-1252 what is not UTF-8. Returns false, with some of it
/// appended, if it is plainly in another encoding.
bool append_as_utf8(std::string_view line, std::string& text);

}  // namespace quadrille::tools
