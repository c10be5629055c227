// Bytes on their way from a file to a parser. Each stage (reading, inflating, decoding) is a
// source that draws on a stream of the stage before.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace quadrille::tools {

class ByteSource {
 public:
  ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  /// Appends the next bytes, which may be none as yet. Returns false once there are no more.
  virtual bool append_to(std::string& bytes) = 0;
};

/// A source with as much look-ahead as its reader asks for.
class Stream {
 public:
  Stream(std::string name, std::unique_ptr<ByteSource> source)
      : name_(std::move(name)), source_(std::move(source)) {}

  /// What messages call it.
  [[nodiscard]] const std::string& name() const { return name_; }

  /// The bytes read and not yet removed. Valid until the stream changes.
  [[nodiscard]] std::string_view buffered() const { return buffer_; }

  /// Whether `buffered` is all that is left.
  [[nodiscard]] bool exhausted() const { return exhausted_; }

  /// At least `size` bytes, or all that are left.
  std::string_view peek(std::size_t size) {
    while (buffer_.size() < size && !exhausted_) exhausted_ = !source_->append_to(buffer_);
    return buffer_;
  }

  /// Returns false if there is no more to buffer.
  bool extend() {
    const std::size_t before = buffer_.size();
    return peek(before + 1).size() > before;
  }

  void discard(std::size_t size) { buffer_.erase(0, size); }

  /// Removes the first `size` bytes. Only what stays behind is copied.
  std::string take(std::size_t size) {
    std::string taken = std::exchange(buffer_, buffer_.substr(size));
    taken.resize(size);
    return taken;
  }

 private:
  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::string buffer_;
  bool exhausted_ = false;
};

}  // namespace quadrille::tools
