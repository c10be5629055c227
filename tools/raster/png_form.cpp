#include "tools/raster/png_form.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>

namespace quadrille::tools {
namespace {

struct ColorTraits {
  PngColors colors;
  std::string_view name;
  std::size_t channels;
  int least_depth;
  int greatest_depth;
};

constexpr auto color_traits = std::to_array<ColorTraits>({
    {PngColors::grey, "grey", 1, 1, 16},
    {PngColors::rgb, "RGB", 3, 8, 16},
    {PngColors::palette, "palette", 1, 1, 8},
    {PngColors::grey_alpha, "grey and alpha", 2, 8, 16},
    {PngColors::rgba, "RGBA", 4, 8, 16},
});

const ColorTraits& traits_of(PngColors colors) {
  return *std::ranges::find(color_traits, colors, &ColorTraits::colors);
}

constexpr std::string_view form_note = "command.png";

/// Each is noted as hexadecimal numbers with blanks between.
constexpr std::array list_notes = {
    std::pair{"command.png.palette", &PngForm::palette},
    std::pair{"command.png.transparency", &PngForm::transparency},
    std::pair{"command.png.pixels", &PngForm::long_pixels},
};

std::optional<PngForm> form_called(std::string_view name) {
  for (const ColorTraits& traits : color_traits) {
    for (int depth = traits.least_depth; depth <= traits.greatest_depth; depth *= 2) {
      PngForm form{traits.colors, depth};
      if (form.name() == name) return form;
    }
  }
  return std::nullopt;
}

bool lists_fit(const PngForm& form) {
  const std::size_t transparent = form.transparency.size();
  if (form.colors == PngColors::palette) {
    return form.palette.size() <= std::size_t{1} << form.bit_depth &&
           transparent <= form.palette.size();
  }
  const bool has_alpha = form.channels() % 2 == 0;
  return form.palette.empty() &&
         (transparent == 0 || (transparent == form.channels() && !has_alpha));
}

}  // namespace

PngForm PngForm::holding(std::uint32_t greatest) {
  if (greatest <= 0xffff) return {PngColors::grey, greatest <= 0xff ? 8 : 16};
  return {greatest <= 0xff'ffff ? PngColors::rgb : PngColors::rgba, 8};
}

std::optional<PngForm> PngForm::from_metadata(const Metadata& metadata) {
  const auto name = metadata.find(form_note);
  std::optional<PngForm> form = name == metadata.end() ? std::nullopt : form_called(name->second);
  if (!form) return std::nullopt;
  for (const auto& [key, list] : list_notes) {
    const auto text = metadata.find(key);
    if (text == metadata.end()) continue;
    std::istringstream numbers(text->second);
    for (std::uint64_t number = 0; numbers >> std::hex >> number;)
      ((*form).*list).push_back(number);
  }
  return lists_fit(*form) ? form : std::nullopt;
}

Metadata PngForm::to_metadata() const {
  Metadata metadata{{std::string(form_note), name()}};
  for (const auto& [key, list] : list_notes) {
    if (!(this->*list).empty()) metadata[key] = fmt::format("{:x}", fmt::join(this->*list, " "));
  }
  return metadata;
}

std::string PngForm::name() const {
  return fmt::format("{}-bit {}", bit_depth, traits_of(colors).name);
}

std::size_t PngForm::channels() const { return traits_of(colors).channels; }

bool PngForm::holds(std::uint32_t value) const {
  if (colors == PngColors::palette) return value < palette.size();
  if (has_long_pixels()) return value < long_pixels.size();
  return std::uint64_t{value} >> (channels() * bit_depth) == 0;
}

void PngForm::encode_row(std::span<const std::uint32_t> values, std::span<std::uint8_t> row) const {
  const std::size_t bytes = pixel_bytes();
  const bool numbered = has_long_pixels();
  auto out = row.begin();
  for (const std::uint32_t value : values) {
    const std::uint64_t pixel = numbered ? long_pixels[value] : value;
    for (std::size_t byte = bytes; byte-- > 0;)
      *out++ = static_cast<std::uint8_t>(pixel >> 8 * byte);
  }
}

std::uint32_t PngForm::rgb_of(std::uint32_t value) const {
  if (colors == PngColors::palette) return static_cast<std::uint32_t>(palette[value]);
  const std::uint64_t pixel = has_long_pixels() ? long_pixels[value] : value;
  const std::uint64_t full = (std::uint64_t{1} << bit_depth) - 1;
  const std::size_t count = channels();
  std::uint64_t rgb = 0;
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t channel = count < 3 ? 0 : i;
    rgb = rgb << 8 | (pixel >> (count - 1 - channel) * bit_depth & full) * 255 / full;
  }
  return static_cast<std::uint32_t>(rgb);
}

bool PixelDecoder::decode_row(std::span<const std::uint8_t> row, std::span<std::uint32_t> values) {
  const std::size_t bytes = form_.pixel_bytes();
  if (bytes == 1) {
    std::ranges::copy(row, values.begin());
    return true;
  }
  const bool numbered = form_.has_long_pixels();
  auto in = row.begin();
  for (std::uint32_t& value : values) {
    std::uint64_t pixel = 0;
    for (std::size_t byte = 0; byte < bytes; ++byte) pixel = pixel << 8 | *in++;
    value = static_cast<std::uint32_t>(pixel);
    if (!numbered) continue;
    const auto [entry, is_new] = numbers_.try_emplace(pixel, numbers_.size());
    if (is_new) form_.long_pixels.push_back(pixel);
    value = entry->second;
  }
  return numbers_.size() <= most_long_pixels;
}

}  // namespace quadrille::tools
