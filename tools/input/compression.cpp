#include "tools/input/compression.hpp"

#include "tools/input/input_error.hpp"
#include "tools/input/limits.hpp"

#include <fmt/format.h>
#include <zstd.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <new>
#include <span>

namespace quadrille::tools {
namespace {

/// Inflates a sequence of frames, as `cat a.gz b.gz` and parallel compressors make.
class InflatingSource : public ByteSource {
 public:
  InflatingSource(Stream packed, std::string_view format)
      : packed_(std::move(packed)), format_(format) {}

  bool append_to(std::string& bytes) final {
    const std::string_view input = packed_.peek(1);
    if (input.empty() && between_frames_) return false;

    const std::size_t before = bytes.size();
    bytes.resize(before + chunk_bytes / 4);
    const Step step = inflate_some(input, std::span(bytes).subspan(before));
    bytes.resize(before + step.produced);
    if (input.empty() && step.produced == 0 && !step.frame_ended) fail("it is cut short");
    packed_.discard(step.consumed);
    between_frames_ = step.frame_ended;
    return true;
  }

 protected:
  struct Step {
    std::size_t consumed;
    std::size_t produced;
    bool frame_ended;
  };

  virtual Step inflate_some(std::string_view input, std::span<char> output) = 0;

  [[nodiscard]] bool between_frames() const { return between_frames_; }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(packed_.name(), fmt::format("cannot unpack the {} data: {}", format_, cause));
  }

 private:
  Stream packed_;
  std::string_view format_;
  bool between_frames_ = false;
};

class GzipSource final : public InflatingSource {
 public:
  explicit GzipSource(Stream packed) : InflatingSource(std::move(packed), "gzip") {
    constexpr int with_gzip_header = 16;
    if (inflateInit2(&state_, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  }
  GzipSource(const GzipSource&) = delete;
  GzipSource& operator=(const GzipSource&) = delete;
  ~GzipSource() override { inflateEnd(&state_); }

 private:
  Step inflate_some(std::string_view input, std::span<char> output) override {
    if (between_frames()) {
      // Like gzip itself, allow the zeros that pad a file to whole blocks.
      const std::size_t padding = std::min(input.find_first_not_of('\0'), input.size());
      if (padding > 0) return {padding, 0, true};
      inflateReset(&state_);
    }
    state_.next_in = reinterpret_cast<const Bytef*>(input.data());
    state_.avail_in = static_cast<uInt>(input.size());
    state_.next_out = reinterpret_cast<Bytef*>(output.data());
    state_.avail_out = static_cast<uInt>(output.size());
    const int status = inflate(&state_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      fail(state_.msg != nullptr ? state_.msg : zError(status));
    }
    return {input.size() - state_.avail_in, output.size() - state_.avail_out,
            status == Z_STREAM_END};
  }

  z_stream state_{};
};

class ZstdSource final : public InflatingSource {
 public:
  explicit ZstdSource(Stream packed) : InflatingSource(std::move(packed), "zstd") {
    if (!context_) throw std::bad_alloc();
  }

 private:
  Step inflate_some(std::string_view input, std::span<char> output) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &to, &from);
    if (ZSTD_isError(status) != 0) fail(ZSTD_getErrorName(status));
    return {from.pos, to.pos, status == 0};
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

bool starts_zstd_frame(std::string_view head) {
  const bool skippable =
      head.size() >= 4 && (head[0] & 0xF0) == 0x50 && head.substr(1).starts_with("\x2A\x4D\x18");
  return skippable || head.starts_with("\x28\xB5\x2F\xFD");
}

}  // namespace

std::string_view decompress(Stream& stream) {
  const std::string name = stream.name();
  const std::string_view head = stream.peek(10);
  if (head.starts_with("\x1F\x8B")) {
    stream = Stream(name, std::make_unique<GzipSource>(std::move(stream)));
    return "gzip";
  }
  if (starts_zstd_frame(head)) {
    stream = Stream(name, std::make_unique<ZstdSource>(std::move(stream)));
    return "zstd";
  }
  const bool xz = head.starts_with("\3757zXZ");
  if (xz || (head.size() >= 10 && head.starts_with("BZh") && head.substr(4, 6) == "1AY&SY")) {
    throw InputError(name, fmt::format("this is compressed with {0}; pipe it in, as in: "
                                       "{0} -dc FILE | quadrille load DB -",
                                       xz ? "xz" : "bzip2"));
  }
  return {};
}

}  // namespace quadrille::tools
