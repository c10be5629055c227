// The layers of a picture. Each keeps to a budget of bytes, whatever the index holds.
#pragma once

#include "tools/subcommands/dump/viewport.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace quadrille::tools {

/// Path data, to a tenth of a pixel.
void append_path_line(std::string& path, const Pixel& from, const Pixel& to);
void append_path_rectangle(std::string& path, const Rectangle& rectangle);
void append_path_dot(std::string& path, const Pixel& pixel);

/// A whole picture: `drawing` on a dark ground, above a `caption` that is escaped for XML.
std::string svg_document(const Viewport& viewport, const std::string& drawing,
                         const std::string& caption);

/// The cells that nodes divide, each tinted, so that the picture is brighter where the tree is
/// deeper. Cells are grouped by size, and the smallest groups give way to the budget.
class CellLayer {
 public:
  [[nodiscard]] bool shows(const Rectangle& cell) const;

  /// It must be one that the layer `shows`.
  void add_cell(const Rectangle& cell, bool outlined);
  void add_split(const Rectangle& cell, const Pixel& from, const Pixel& to);

  void append_svg(std::string& svg) const;

 private:
  struct Group {
    std::string areas;
    std::string lines;
  };

  void keep_to_budget();

  std::array<Group, 12> groups_;  ///< Group i has the cells of 2^i pixels, up to twice that.
  std::size_t smallest_group_ = 2;
};

/// Records too many to draw one by one, as a shade for each pixel that holds any.
class DensityLayer {
 public:
  DensityLayer(int width, int height);

  void add(const Pixel& pixel, std::uint64_t records);

  /// If the shades would exceed the budget, it merges pixels until they do not.
  void append_svg(std::string& svg) const;

 private:
  [[nodiscard]] DensityLayer halved() const;
  [[nodiscard]] std::string paths() const;

  int width_;
  int height_;
  std::vector<std::uint64_t> records_;
};

}  // namespace quadrille::tools
