#include "tools/subcommands/dump/layers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace quadrille::tools {
namespace {

constexpr std::size_t cell_layer_bytes = 1'200'000;
constexpr std::size_t density_layer_bytes = 1'500'000;

/// From the fewest records in a pixel to the most.
constexpr std::array<std::string_view, 6> density_shades = {"#e0693a", "#f58a3c", "#ffab4a",
                                                            "#ffc96b", "#ffe39e", "#fff8e0"};

double to_tenths(double pixels) { return std::round(pixels * 10) / 10; }

std::size_t size_group(const Rectangle& cell) { return std::ilogb(cell.longer_side()); }

}  // namespace

void append_path_line(std::string& path, const Pixel& from, const Pixel& to) {
  const bool level = from.y == to.y;
  path += fmt::format("M{} {}{}{}", to_tenths(from.x), to_tenths(from.y), level ? 'H' : 'V',
                      to_tenths(level ? to.x : to.y));
}

void append_path_rectangle(std::string& path, const Rectangle& rectangle) {
  const auto& [top_left, bottom_right] = rectangle;
  path += fmt::format("M{0} {1}H{2}V{3}H{0}z", to_tenths(top_left.x), to_tenths(top_left.y),
                      to_tenths(bottom_right.x), to_tenths(bottom_right.y));
}

void append_path_dot(std::string& path, const Pixel& pixel) {
  path += fmt::format("M{} {}h0", to_tenths(pixel.x), to_tenths(pixel.y));
}

std::string svg_document(const Viewport& viewport, const std::string& drawing,
                         const std::string& caption) {
  constexpr int caption_height = 44;
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" )"
      R"(width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="sans-serif">
<title>{2}</title>
<rect width="{0}" height="{1}" fill="#070d1c"/>
{3}<text x="16" y="{4}" fill="#93aacb" font-size="17">{2}</text>
</svg>
)",
      viewport.width, viewport.height + caption_height, caption, drawing, viewport.height + 28);
}

bool CellLayer::shows(const Rectangle& cell) const {
  return cell.longer_side() >= 1 && size_group(cell) >= smallest_group_;
}

void CellLayer::add_cell(const Rectangle& cell, bool outlined) {
  Group& group = groups_.at(size_group(cell));
  append_path_rectangle(group.areas, cell);
  if (outlined) append_path_rectangle(group.lines, cell);
  keep_to_budget();
}

void CellLayer::add_split(const Rectangle& cell, const Pixel& from, const Pixel& to) {
  if (shows(cell)) append_path_line(groups_.at(size_group(cell)).lines, from, to);
  keep_to_budget();
}

void CellLayer::keep_to_budget() {
  std::size_t bytes = 0;
  for (const Group& group : groups_) bytes += group.areas.size() + group.lines.size();
  if (bytes > cell_layer_bytes) groups_.at(smallest_group_++) = {};
}

void CellLayer::append_svg(std::string& svg) const {
  svg += R"(<g class="cells" fill="#2f7fe0">)";
  for (std::size_t size = 0; size < groups_.size(); ++size) {
    const std::string& areas = groups_.at(size).areas;
    if (areas.empty()) continue;
    svg += fmt::format("\n<path fill-opacity=\"{:.3f}\" d=\"{}\"/>",
                       0.26 * std::pow(0.72, static_cast<double>(size)), areas);
  }
  svg += "</g>\n<g class=\"splits\" fill=\"none\" stroke=\"#7cc0ff\" stroke-opacity=\".4\">";
  for (std::size_t size = 0; size < groups_.size(); ++size) {
    const std::string& lines = groups_.at(size).lines;
    if (lines.empty()) continue;
    svg += fmt::format("\n<path stroke-width=\"{:.2f}\" d=\"{}\"/>",
                       0.3 + 0.08 * static_cast<double>(size), lines);
  }
  svg += "</g>\n";
}

DensityLayer::DensityLayer(int width, int height)
    : width_(width), height_(height), records_(static_cast<std::size_t>(width) * height) {}

void DensityLayer::add(const Pixel& pixel, std::uint64_t records) {
  const int column = std::min(static_cast<int>(pixel.x), width_ - 1);
  const int row = std::min(static_cast<int>(pixel.y), height_ - 1);
  records_[row * width_ + column] += records;
}

void DensityLayer::append_svg(std::string& svg) const {
  DensityLayer layer = *this;
  int scale = 1;
  std::string paths = layer.paths();
  while (paths.size() > density_layer_bytes) {
    layer = layer.halved();
    scale *= 2;
    paths = layer.paths();
  }
  svg += fmt::format(
      "<g class=\"density\" fill=\"none\" transform=\"scale({}) translate(0 .5)\">{}</g>\n", scale,
      paths);
}

DensityLayer DensityLayer::halved() const {
  DensityLayer half((width_ + 1) / 2, (height_ + 1) / 2);
  for (int row = 0; row < height_; ++row) {
    for (int column = 0; column < width_; ++column) {
      half.add({column / 2.0, row / 2.0}, records_[row * width_ + column]);
    }
  }
  return half;
}

/// A path for each shade, with a stroke for each run of pixels in a row.
std::string DensityLayer::paths() const {
  std::vector<std::uint64_t> occupied = records_;
  std::erase(occupied, 0);
  if (occupied.empty()) return {};
  // Shades go by the logarithm. A few very full pixels must not leave all others in the dark.
  const auto bright = occupied.begin() + static_cast<std::ptrdiff_t>(occupied.size() * 98 / 100);
  std::ranges::nth_element(occupied, bright);
  const double shades_per_log = density_shades.size() / std::log(static_cast<double>(*bright) + 1);
  const auto shade_at = [&](int column, int row) {
    const auto records = static_cast<double>(records_[row * width_ + column]);
    if (records == 0) return density_shades.size();
    return std::min(static_cast<std::size_t>(std::log(records) * shades_per_log),
                    density_shades.size() - 1);
  };

  struct Pen {
    std::string path = "M0 0";
    int column = 0;
    int row = 0;
  };
  std::array<Pen, density_shades.size()> pens;
  for (int row = 0; row < height_; ++row) {
    for (int start = 0, end = 0; start < width_; start = end) {
      const std::size_t shade = shade_at(start, row);
      while (end < width_ && shade_at(end, row) == shade) ++end;
      if (shade == pens.size()) continue;
      Pen& pen = pens.at(shade);
      pen.path += fmt::format("m{} {}h{}", start - pen.column, row - pen.row, end - start);
      pen.column = end;
      pen.row = row;
    }
  }

  std::string svg;
  for (std::size_t shade = 0; shade < pens.size(); ++shade) {
    svg += fmt::format("\n<path stroke=\"{}\" d=\"{}\"/>", density_shades.at(shade),
                       pens.at(shade).path);
  }
  return svg;
}

}  // namespace quadrille::tools
