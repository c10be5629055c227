// With no `setjmp`, an error in libpng ends the test program, after it has said why.
#include "tests/raster/image.hpp"

#include <png.h>

#include <algorithm>
#include <span>
#include <string_view>

namespace quadrille::test {
namespace {

struct Encoder {
  Encoder(const Image& image, bool interlaced) {
    const auto append = [](png_structp self, png_bytep data, std::size_t size) {
      static_cast<std::string*>(png_get_io_ptr(self))->append(data, data + size);
    };
    png_set_write_fn(png, &bytes, append, [](png_structp) {});
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, image.width, image.height, image.bit_depth, image.color_type,
                 interlaced ? PNG_INTERLACE_ADAM7 : PNG_INTERLACE_NONE, 0, 0);
  }
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;
  ~Encoder() { png_destroy_write_struct(&png, &info); }

  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  std::string bytes;
};

}  // namespace

std::size_t Image::channels() const {
  if (color_type == PNG_COLOR_TYPE_PALETTE) return 1;
  return ((color_type & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1) +
         ((color_type & PNG_COLOR_MASK_ALPHA) != 0 ? 1 : 0);
}

std::string Image::encode(bool interlaced) const {
  Encoder out(*this, interlaced);
  if (!palette.empty()) {
    png_set_PLTE(out.png, out.info, reinterpret_cast<png_const_colorp>(palette.data()),
                 static_cast<int>(palette.size() / 3));
  }
  if (!transparency.empty()) {
    const std::vector<png_byte> alphas(transparency.begin(), transparency.end());
    const png_color_16 key{0, transparency[0], transparency[transparency.size() / 2],
                           transparency.back(), transparency[0]};
    png_set_tRNS(out.png, out.info, palette.empty() ? nullptr : alphas.data(),
                 static_cast<int>(alphas.size()), palette.empty() ? &key : nullptr);
  }
  std::vector<png_byte> data;
  for (const std::uint16_t sample : samples) {
    if (bit_depth == 16) data.push_back(static_cast<png_byte>(sample >> 8));
    data.push_back(static_cast<png_byte>(sample));
  }
  std::vector<png_bytep> rows(height);
  for (std::size_t row = 0; row < height; ++row) rows[row] = &data[data.size() / height * row];
  png_set_rows(out.png, out.info, rows.data());
  png_write_png(out.png, out.info, PNG_TRANSFORM_PACKING, nullptr);
  return out.bytes;
}

Image Image::decode(const std::string& bytes) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  std::string_view rest = bytes;
  png_set_read_fn(png, &rest, [](png_structp self, png_bytep data, std::size_t size) {
    auto& source = *static_cast<std::string_view*>(png_get_io_ptr(self));
    if (source.size() < size) png_error(self, "the image is cut short");
    source.remove_prefix(source.copy(reinterpret_cast<char*>(data), size));
  });
  png_read_png(png, info, PNG_TRANSFORM_PACKING, nullptr);

  constexpr std::size_t bit_depth_offset = 24;  // Unpacking hides the file's own.
  Image image{png_get_image_width(png, info), png_get_image_height(png, info),
              png_get_color_type(png, info), bytes[bit_depth_offset]};
  for (const png_byte* row : std::span(png_get_rows(png, info), image.height)) {
    for (std::size_t i = 0; i < image.width * image.channels(); ++i) {
      image.samples.push_back(image.bit_depth == 16 ? png_get_uint_16(row + 2 * i) : row[i]);
    }
  }
  png_colorp colors = nullptr;
  int count = 0;
  png_get_PLTE(png, info, &colors, &count);
  image.palette.assign(reinterpret_cast<png_bytep>(colors),
                       reinterpret_cast<png_bytep>(colors + count));
  png_bytep alphas = nullptr;
  png_color_16p key = nullptr;
  if (png_get_tRNS(png, info, &alphas, &count, &key) != 0) {
    if (!image.palette.empty()) image.transparency.assign(alphas, alphas + count);
    if (image.color_type == PNG_COLOR_TYPE_GRAY) image.transparency = {key->gray};
    if (image.channels() == 3) image.transparency = {key->red, key->green, key->blue};
  }
  png_destroy_read_struct(&png, &info, nullptr);
  return image;
}

std::string png_without_pixels(std::uint32_t width, std::uint32_t height, bool interlaced) {
  Encoder out({width, height}, interlaced);
  png_write_info(out.png, out.info);
  png_write_chunk(out.png, reinterpret_cast<png_const_bytep>("IDAT"), nullptr, 0);
  return out.bytes;
}

}  // namespace quadrille::test
