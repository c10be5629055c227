// A picture of an index: its cells, and over them its records. Few records are drawn one by one,
// and very few get names; many become shades. More than two dimensions are projected on x and y.
#include "tools/attributes.hpp"
#include "tools/output/output.hpp"
#include "tools/output/text.hpp"
#include "tools/subcommands/dump/layers.hpp"
#include "tools/subcommands/dump/viewport.hpp"
#include "tools/subcommands/dump/views.hpp"

#include <quadrille/inspect.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace quadrille::tools {
namespace {

class Picture {
 public:
  Picture(const IndexToRead& source, const std::optional<Box>& box)
      : source_(source),
        records_(box ? source.index.count(*box) : source.info.count),
        viewport_(source.info, box),
        density_(viewport_.width, viewport_.height) {
    for (const Pane& pane : viewport_.panes) {
      walk_tree(source.index, [&](const TreeItem& item) { return draw_item(pane, item); });
    }
  }

  [[nodiscard]] std::string svg() const;

 private:
  static constexpr std::uint64_t most_named = 50;
  static constexpr std::uint64_t most_dots = 40'000;
  static constexpr std::uint64_t most_outlines = 20'000;

  bool draw_item(const Pane& pane, const TreeItem& item);
  void draw_node(const Pane& pane, const TreeItem& node, const Rectangle& cell);
  void draw_record(const Pane& pane, Id id, const Point& min, const Point& max);
  void draw_name(Id id, const Pixel& pixel);
  void mark(const Pixel& pixel, std::uint64_t records);
  [[nodiscard]] std::string caption() const;

  const IndexToRead& source_;
  std::uint64_t records_;  ///< In the part that was asked for.
  Viewport viewport_;
  CellLayer cells_;
  DensityLayer density_;
  std::string dots_;
  std::string outlines_;
  std::string names_;
  std::uint64_t dot_count_ = 0;
  std::uint64_t outline_count_ = 0;
  std::uint64_t name_count_ = 0;
};

/// Returns whether there is more to see below the item.
bool Picture::draw_item(const Pane& pane, const TreeItem& item) {
  const Rectangle cell = pane.place(item.cell.min, item.cell.max);
  const bool cell_shows =
      !item.is_leaf && pane.meets(item.cell.min, item.cell.max) && cells_.shows(cell);
  if (cell_shows) draw_node(pane, item, cell);

  const auto& [min, max] = item.bounds;
  // The bounds of boxes that cross the antimeridian say nothing of where they are drawn.
  const bool crosses = min[0] > max[0];
  if (!crosses && !pane.meets(min, max)) return cell_shows;

  const Rectangle bounds = pane.place(min, max);
  const bool inside = pane.meets(min, min) && pane.meets(max, max);
  if (!crosses && inside && bounds.longer_side() < 0.5 && !cell_shows && records_ > most_named) {
    mark(bounds.center(), item.count);
    return false;
  }
  item.for_each_entry([&](const Entry& entry) {
    const Point& upper = entry.upper.empty() ? entry.point : entry.upper;
    if (entry.point[0] <= upper[0]) {
      draw_record(pane, entry.id, entry.point, upper);
    } else {
      draw_record(pane, entry.id, entry.point, {180, upper[1]});
      draw_record(pane, entry.id, {-180, entry.point[1]}, upper);
    }
    return true;
  });
  return true;
}

void Picture::draw_node(const Pane& pane, const TreeItem& node, const Rectangle& cell) {
  // Other cells are enclosed by their ancestors' splits, but these trees skip levels.
  const Kind kind = source_.info.options.kind;
  cells_.add_cell(cell, kind == Kind::compressed || kind == Kind::dynamic);

  const auto splits = [&](std::size_t axis) {
    return node.axis.value_or(axis) == axis && node.split[axis] > pane.box.min[axis] &&
           node.split[axis] < pane.box.max[axis];
  };
  const Pixel split = pane.place(node.split[0], node.split[1]);
  if (splits(0)) cells_.add_split(cell, {split.x, cell.top_left.y}, {split.x, cell.bottom_right.y});
  if (splits(1)) cells_.add_split(cell, {cell.top_left.x, split.y}, {cell.bottom_right.x, split.y});
}

void Picture::draw_record(const Pane& pane, Id id, const Point& min, const Point& max) {
  if (!pane.meets(min, max)) return;
  const Rectangle area = pane.place(min, max);
  const double least_outlined = records_ > most_outlines ? 6 : 2;
  if (area.longer_side() >= least_outlined && outline_count_++ < most_outlines) {
    append_path_rectangle(outlines_, area);
  } else {
    mark(area.center(), 1);
  }
  if (records_ <= most_named && name_count_++ < most_named) draw_name(id, area.center());
}

/// The name is the attribute so called, or else the first; or the id, if that is empty or long.
void Picture::draw_name(Id id, const Pixel& pixel) {
  constexpr std::size_t longest_name = 40;
  const std::string payload = source_.index.get(id).value_or(Record()).payload;
  const Columns columns(source_.info.metadata);
  std::size_t column = 0;
  for (const auto* heading : {"NAME", "Name", "name"}) {
    column = columns.find_attribute(heading).value_or(column);
  }
  std::vector<Attribute> attributes(columns.attributes().size() + 1);
  std::string name(decode_payload(payload, attributes) ? attributes[column].value : payload);
  if (name.empty() || name.size() > longest_name) name = fmt::to_string(id);

  const bool on_left = pixel.x > 0.8 * viewport_.width;
  names_ += fmt::format("\n<text x=\"{:.0f}\" y=\"{:.0f}\" text-anchor=\"{}\">{}</text>",
                        pixel.x + (on_left ? -14 : 14), std::max(pixel.y - 12, 24.0),
                        on_left ? "end" : "start", xml_text(name));
}

void Picture::mark(const Pixel& pixel, std::uint64_t records) {
  // A picture that was widened can hold more records than were counted, hence the second test.
  if (records_ <= most_dots && dot_count_++ < most_dots) {
    append_path_dot(dots_, pixel);
  } else {
    density_.add(pixel, records);
  }
}

std::string Picture::caption() const {
  const IndexInfo& index = source_.info;
  const bool boxes = index.options.shape == Shape::box;
  const std::string all =
      boxes ? counted(index.count, "box", "boxes") : counted(index.count, "point");
  return fmt::format(
      "{} \u00B7 {}{} \u00B7 {} tree, leaf capacity {}", xml_text(index.name),
      records_ < index.count ? fmt::format("{} of ", fmt::group_digits(records_)) : "", all,
      to_string(index.options.kind), index.options.leaf_capacity);
}

std::string Picture::svg() const {
  std::string svg;
  cells_.append_svg(svg);
  density_.append_svg(svg);
  if (!outlines_.empty()) {
    svg += fmt::format(R"(<path class="boxes" fill="#ffab4a" fill-opacity=".08" stroke="#ffc96b" )"
                       "stroke-width=\".8\" d=\"{}\"/>\n",
                       outlines_);
  }
  if (!dots_.empty()) {
    // A dot is a stroke of no length with round ends. It is drawn twice, first as its glow.
    const double size = std::clamp(22 * std::pow(static_cast<double>(records_), -0.26), 1.4, 13.0);
    svg += fmt::format(R"(<defs><path id="dots" stroke-linecap="round" d="{}"/></defs>
<use xlink:href="#dots" stroke="#ff8a3c" stroke-opacity=".22" stroke-width="{:.1f}"/>
<use xlink:href="#dots" stroke="#ffd98a" stroke-width="{:.1f}"/>
)",
                       dots_, 2.4 * size, size);
  }
  svg += fmt::format("<g fill=\"#f2f6fc\" font-size=\"26\">{}</g>\n", names_);
  return svg_document(viewport_, svg, caption());
}

}  // namespace

void dump_svg(const IndexToRead& source, const std::optional<Box>& box) {
  print(Picture(source, box).svg());
}

}  // namespace quadrille::tools
