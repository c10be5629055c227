#include "tools/raster/png_file.hpp"

#include "tools/input/input_error.hpp"
#include "tools/output/text.hpp"

#include <fmt/format.h>
#include <png.h>

#include <algorithm>
#include <bit>
#include <csetjmp>
#include <exception>
#include <new>
#include <utility>

namespace quadrille::tools {

/// Owns libpng's state, and stands between its `longjmp` and our exceptions.
class PngSession {
 public:
  enum class Direction { read, write };
  using Transfer = std::function<void(std::span<std::uint8_t>)>;

  /// `subject` starts the messages of errors.
  PngSession(Direction direction, std::string subject, Transfer transfer)
      : direction_(direction), subject_(std::move(subject)), transfer_(std::move(transfer)) {
    const bool reads = direction == Direction::read;
    png = (reads ? png_create_read_struct : png_create_write_struct)(
        PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp /*warning*/) {});
    info = png_create_info_struct(png);
    if (info == nullptr) {
      destroy();
      throw std::bad_alloc();
    }
    if (reads) {
      png_set_read_fn(png, this, on_transfer);
    } else {
      png_set_write_fn(png, this, on_transfer, [](png_structp) {});
    }
  }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;
  ~PngSession() { destroy(); }

  /// Calls `function(png, arguments...)`.
  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) {
    if (setjmp(png_jmpbuf(png)) != 0) std::rethrow_exception(failure_);
    function(png, arguments...);
  }

  png_structp png = nullptr;
  png_infop info = nullptr;

 private:
  /// Keeps what `work` throws, to be thrown again once libpng's frames are off the stack.
  template <class Work>
  bool attempt(Work work) noexcept {
    try {
      work();
      return true;
    } catch (...) {
      failure_ = std::current_exception();
      return false;
    }
  }

  static void on_error(png_structp png, png_const_charp message) {
    auto& self = *static_cast<PngSession*>(png_get_error_ptr(png));
    self.attempt([&] { throw InputError(self.subject_, message); });
    png_longjmp(png, 1);
  }

  static void on_transfer(png_structp png, png_bytep bytes, std::size_t size) {
    auto& self = *static_cast<PngSession*>(png_get_io_ptr(png));
    if (!self.attempt([&] { self.transfer_({bytes, size}); })) png_longjmp(png, 1);
  }

  void destroy() {
    if (direction_ == Direction::read) {
      png_destroy_read_struct(&png, &info, nullptr);
    } else {
      png_destroy_write_struct(&png, &info);
    }
  }

  Direction direction_;
  std::string subject_;
  Transfer transfer_;
  std::exception_ptr failure_;
};

bool starts_as_png(Stream& stream) {
  constexpr std::string_view signature = "\x89PNG\r\n\x1a\n";
  return stream.peek(signature.size()).starts_with(signature);
}

std::uint32_t band_rows(std::uint32_t width) {
  constexpr std::uint32_t most_cells = 1U << 24;
  return std::bit_floor(std::clamp(most_cells / width, 1U, 256U));
}

PngReader::PngReader(Stream stream, std::uint64_t max_pixels)
    : stream_(std::move(stream)),
      session_(std::make_unique<PngSession>(PngSession::Direction::read,
                                            stream_.name() + ": a damaged PNG image",
                                            [this](auto bytes) { supply(bytes); })) {
  if (!starts_as_png(stream_)) throw InputError(stream_.name(), "this is not a PNG image");
  PngSession& session = *session_;
  // `check_size` has the limits, and says more than libpng would.
  session.call(png_set_user_limits, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  // Text and profiles are not kept, so they need not be inflated.
  session.call(png_set_keep_unknown_chunks, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
  session.call(png_set_crc_action, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
  session.call(png_read_info, session.info);
  width_ = png_get_image_width(session.png, session.info);
  height_ = png_get_image_height(session.png, session.info);
  read_form();
  passes_ = png_set_interlace_handling(session.png);
  check_size(max_pixels, passes_ > 1);

  session.call(png_set_packing);
  session.call(png_read_update_info, session.info);
  // Left untouched, so that a header without its pixels costs no memory.
  rows_ = std::make_unique_for_overwrite<std::uint8_t[]>(width_ * form_.pixel_bytes() *
                                                         (passes_ > 1 ? height_ : 1));
}

PngReader::~PngReader() = default;

void PngReader::supply(std::span<std::uint8_t> bytes) {
  if (stream_.buffered().size() - supplied_ < bytes.size()) {
    stream_.discard(std::exchange(supplied_, 0));
    if (stream_.peek(bytes.size()).size() < bytes.size()) {
      throw InputError(stream_.name(), "the PNG image is cut short");
    }
  }
  std::copy_n(stream_.buffered().data() + supplied_, bytes.size(), bytes.begin());
  supplied_ += bytes.size();
}

void PngReader::read_form() {
  const PngSession& session = *session_;
  form_.colors = static_cast<PngColors>(png_get_color_type(session.png, session.info));
  form_.bit_depth = png_get_bit_depth(session.png, session.info);

  int count = 0;
  png_colorp palette = nullptr;
  if (form_.colors == PngColors::palette) png_get_PLTE(session.png, session.info, &palette, &count);
  for (const png_color& color : std::span(palette, count)) {
    form_.palette.push_back(color.red << 16 | color.green << 8 | color.blue);
  }
  png_bytep alphas = nullptr;
  png_color_16p key = nullptr;
  if (png_get_tRNS(session.png, session.info, &alphas, &count, &key) == 0) return;
  if (form_.colors == PngColors::palette) form_.transparency.assign(alphas, alphas + count);
  if (form_.colors == PngColors::grey) form_.transparency = {key->gray};
  if (form_.colors == PngColors::rgb) form_.transparency = {key->red, key->green, key->blue};
}

void PngReader::check_size(std::uint64_t max_pixels, bool interlaced) const {
  const auto refuse = [&](const std::string& limit) {
    throw InputError(stream_.name(),
                     fmt::format("an image of {} by {} pixels is over the limit of {}",
                                 fmt::group_digits(width_), fmt::group_digits(height_), limit));
  };
  const std::uint64_t pixels = std::uint64_t{width_} * height_;
  if (std::max(width_, height_) > max_png_side) refuse(counted(max_png_side, "pixel") + " a side");
  if (pixels > max_pixels) refuse(counted(max_pixels, "pixel") + ", which --max-pixels raises");
  if (interlaced && pixels * form_.pixel_bytes() > max_interlaced_bytes) {
    refuse(byte_size(max_interlaced_bytes) + " for an interlaced one; save it without interlacing");
  }
}

std::span<const std::uint8_t> PngReader::next_row() {
  const std::size_t row_bytes = width_ * form_.pixel_bytes();
  if (passes_ == 1) {
    session_->call(png_read_row, rows_.get(), nullptr);
    return {rows_.get(), row_bytes};
  }
  for (int pass = 0; rows_read_ == 0 && pass < passes_; ++pass) {
    for (std::size_t row = 0; row < height_; ++row) {
      session_->call(png_read_row, &rows_[row * row_bytes], nullptr);
    }
  }
  return {&rows_[rows_read_ * row_bytes], row_bytes};
}

void PngReader::read_rows(std::span<std::uint32_t> values) {
  for (; !values.empty(); values = values.subspan(width_), ++rows_read_) {
    if (decoder_.decode_row(next_row(), values.first(width_))) continue;
    throw InputError(stream_.name(),
                     fmt::format("a pixel in {} is too long for a 32-bit value, so such an image "
                                 "may have at most {}; convert it to 8 bits a sample",
                                 form_.name(), counted(PixelDecoder::most_long_pixels, "colour")));
  }
  if (rows_read_ == height_) session_->call(png_read_end, nullptr);
}

PngWriter::PngWriter(std::uint32_t width, std::uint32_t height, PngForm form, Sink sink)
    : session_(std::make_unique<PngSession>(
          PngSession::Direction::write, "cannot write a PNG image",
          [sink = std::move(sink)](auto bytes) {
            sink({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
          })),
      width_(width),
      rows_left_(height),
      form_(std::move(form)),
      row_(width * form_.pixel_bytes()) {
  session_->call(png_set_IHDR, session_->info, width, height, form_.bit_depth,
                 static_cast<int>(form_.colors), PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
  write_form();
  session_->call(png_write_info, session_->info);
  session_->call(png_set_packing);
}

PngWriter::~PngWriter() = default;

void PngWriter::write_form() {
  std::vector<png_color> palette(form_.palette.size());
  std::ranges::transform(form_.palette, palette.begin(), [](std::uint64_t rgb) {
    return png_color{static_cast<png_byte>(rgb >> 16), static_cast<png_byte>(rgb >> 8),
                     static_cast<png_byte>(rgb)};
  });
  if (!palette.empty()) {
    session_->call(png_set_PLTE, session_->info, palette.data(), static_cast<int>(palette.size()));
  }
  const std::vector<std::uint64_t>& samples = form_.transparency;
  if (samples.empty()) return;
  if (form_.colors == PngColors::palette) {
    const std::vector<png_byte> alphas(samples.begin(), samples.end());
    session_->call(png_set_tRNS, session_->info, alphas.data(), static_cast<int>(alphas.size()),
                   nullptr);
    return;
  }
  const auto sample = [&](std::size_t i) {
    return static_cast<png_uint_16>(samples[i % samples.size()]);
  };
  const png_color_16 key{
      .index = 0, .red = sample(0), .green = sample(1), .blue = sample(2), .gray = sample(0)};
  session_->call(png_set_tRNS, session_->info, nullptr, 1, &key);
}

void PngWriter::write_rows(std::span<const std::uint32_t> values) {
  for (; !values.empty(); values = values.subspan(width_), --rows_left_) {
    form_.encode_row(values.first(width_), row_);
    session_->call(png_write_row, row_.data());
  }
  if (rows_left_ == 0) session_->call(png_write_end, nullptr);
}

}  // namespace quadrille::tools
