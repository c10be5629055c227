// A picture of a raster: its values as an embedded image, and over them the splits of its tree.
#include "tools/output/output.hpp"
#include "tools/output/text.hpp"
#include "tools/raster/commands.hpp"
#include "tools/raster/png_file.hpp"
#include "tools/subcommands/dump/layers.hpp"
#include "tools/subcommands/dump/viewport.hpp"

#include <quadrille/inspect.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace quadrille::tools {
namespace {

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (; !bytes.empty(); bytes.remove_prefix(std::min<std::size_t>(3, bytes.size()))) {
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      group = group << 8 | (i < bytes.size() ? static_cast<std::uint8_t>(bytes[i]) : 0U);
    }
    for (std::size_t i = 0; i < 4; ++i) {
      text += i <= bytes.size() ? digits[group >> (18 - 6 * i) & 63] : '=';
    }
  }
  return text;
}

class RasterPicture {
 public:
  RasterPicture(const Raster& raster, const std::optional<Box>& box)
      : raster_(raster),
        info_(raster.info()),
        form_(PngForm::from_metadata(info_.metadata)),
        viewport_({info_.name, {}, 0, info_.bounds, {}}, box),
        pane_(viewport_.panes.front()),
        names_values_(raster.window_of(pane_.box).cells() <= most_named_cells) {
    // The classes of a mask are often greys too dark to tell apart.
    if (form_ && form_->colors == PngColors::grey && is_mask()) form_.reset();
    walk_tree(raster, [&](const TreeItem& item) { return draw_item(item); });
  }

  [[nodiscard]] std::string svg() const {
    std::string drawing =
        fmt::format("<image width=\"{}\" height=\"{}\" xlink:href=\"data:image/png;base64,{}\"/>\n",
                    viewport_.width, viewport_.height, base64(image()));
    cells_.append_svg(drawing);
    drawing += fmt::format(
        "<g fill=\"#f2f6fc\" stroke=\"#070d1c\" stroke-width=\"3\" paint-order=\"stroke\" "
        "font-size=\"22\" text-anchor=\"middle\">{}</g>\n",
        names_);
    return svg_document(viewport_, drawing,
                        fmt::format("{} \u00B7 {} by {} cells \u00B7 region quadtree",
                                    xml_text(info_.name), fmt::group_digits(info_.options.width),
                                    fmt::group_digits(info_.options.height)));
  }

 private:
  static constexpr std::uint64_t most_named_cells = 1024;
  static constexpr auto class_colors = std::to_array<std::uint32_t>(
      {0x10264a, 0xc9772e, 0x2f8f83, 0x8c4a9e, 0x6f9a37, 0xb8434f, 0x4a6fc4, 0xb39b3a, 0x7a5c46,
       0x707b8c, 0xc46a9b, 0x2e6b3d, 0x3f9bb8});

  [[nodiscard]] bool is_mask() const {
    return raster_.areas(pane_.box).size() <= class_colors.size();
  }

  /// Returns whether there is more to see below the item.
  bool draw_item(const TreeItem& item) {
    const auto& [min, max] = item.bounds;
    const Rectangle cell = pane_.place(min, max);
    if (!pane_.meets(min, max) || cell.width() * cell.height() == 0) return false;
    if (item.value && names_values_) {
      names_ += fmt::format("\n<text x=\"{:.0f}\" y=\"{:.0f}\">{}</text>", cell.center().x,
                            cell.center().y + 8, *item.value);
    }
    if (item.is_leaf || !cells_.shows(cell)) return false;
    const auto [x, y] = pane_.place(item.split[0], item.split[1]);
    const auto& [top_left, bottom_right] = cell;
    if (x > top_left.x && x < bottom_right.x)
      cells_.add_split(cell, {x, top_left.y}, {x, bottom_right.y});
    if (y > top_left.y && y < bottom_right.y)
      cells_.add_split(cell, {top_left.x, y}, {bottom_right.x, y});
    return true;
  }

  [[nodiscard]] std::uint32_t rgb_of(std::uint32_t value) const {
    return form_ && form_->holds(value) ? form_->rgb_of(value)
                                        : class_colors[value % class_colors.size()];
  }

  /// At the picture's own resolution, or as near to it as the budget allows.
  [[nodiscard]] std::string image() const {
    constexpr std::size_t most_bytes = 2'000'000;
    for (int scale = 1;; scale *= 2) {
      std::string bytes = image(viewport_.width / scale, viewport_.height / scale);
      if (bytes.size() <= most_bytes) return bytes;
    }
  }

  /// Each pixel shows the value at its centre, and is transparent outside the raster.
  [[nodiscard]] std::string image(int width, int height) const {
    std::string bytes;
    PngWriter png(width, height, {PngColors::rgba, 8},
                  [&](std::string_view part) { bytes += part; });
    const auto& [min, max] = pane_.box;
    std::vector<std::uint32_t> pixels(width);
    for (int row = 0; row < height; ++row) {
      const double y = max[1] - (max[1] - min[1]) * (row + 0.5) / height;
      for (int column = 0; column < width; ++column) {
        const double x = min[0] + (max[0] - min[0]) * (column + 0.5) / width;
        const bool is_place = std::max(std::abs(x), std::abs(y)) <= max_coordinate;
        const auto value = is_place ? raster_.value_at({x, y}) : std::nullopt;
        pixels[column] = value ? rgb_of(*value) << 8 | 0xff : 0;
      }
      png.write_rows(pixels);
    }
    return bytes;
  }

  const Raster& raster_;
  RasterInfo info_;
  std::optional<PngForm> form_;
  Viewport viewport_;
  const Pane& pane_;
  bool names_values_;
  CellLayer cells_;
  std::string names_;
};

}  // namespace

void dump_svg(const Raster& raster, const std::optional<Box>& box) {
  print(RasterPicture(raster, box).svg());
}

}  // namespace quadrille::tools
