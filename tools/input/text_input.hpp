#pragma once

#include "tools/input/encoding.hpp"
#include "tools/input/plain_text.hpp"
#include "tools/input/stream.hpp"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace quadrille::tools {

/// A piece of an input that can be parsed by itself.
struct Chunk {
  std::string text;
  std::uint64_t first_line = 1;

  /// It counts from the start of the chunk, so it is meant for messages.
  [[nodiscard]] std::uint64_t line_at(std::size_t offset) const {
    return first_line + count_line_ends(std::string_view(text).substr(0, offset));
  }
};

/// An input as valid UTF-8, to be cut into chunks that know their line numbers.
class TextInput {
 public:
  /// `encoding` is empty unless the user has named one.
  explicit TextInput(Stream bytes, std::string encoding = {})
      : decoding_(std::make_unique<Decoding>(Decoding{.encoding = std::move(encoding)})),
        text_(decode_text(std::move(bytes), *decoding_)) {}

  [[nodiscard]] const std::string& name() const { return text_.name(); }
  [[nodiscard]] const Decoding& decoding() const { return *decoding_; }

  // As those of `Stream`.
  [[nodiscard]] std::string_view buffered() const { return text_.buffered(); }
  [[nodiscard]] bool exhausted() const { return text_.exhausted(); }
  std::string_view peek(std::size_t size) { return text_.peek(size); }
  bool extend() { return text_.extend(); }

  /// Removes the first `size` buffered bytes, which must not end in the middle of a CR LF.
  Chunk take(std::size_t size) {
    const std::uint64_t first_line = std::exchange(line_, line_at(size));
    return {text_.take(size), first_line};
  }

  [[nodiscard]] std::uint64_t line_at(std::size_t offset) const {
    return line_ + count_line_ends(buffered().substr(0, offset));
  }

 private:
  std::unique_ptr<Decoding> decoding_;  // On the heap, since `text_` points at it.
  Stream text_;
  std::uint64_t line_ = 1;
};

}  // namespace quadrille::tools
