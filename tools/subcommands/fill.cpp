#include "tools/arguments/open.hpp"
#include "tools/arguments/places.hpp"
#include "tools/output/output.hpp"
#include "tools/output/text.hpp"
#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <charconv>

namespace quadrille::tools {
namespace {

std::uint32_t parse_cell_value(const std::string& text) {
  const bool hexadecimal = text.starts_with("0x");
  const char* const last = text.data() + text.size();
  std::uint32_t value = 0;
  const auto [end, error] =
      std::from_chars(text.data() + (hexadecimal ? 2 : 0), last, value, hexadecimal ? 16 : 10);
  if (error != std::errc() || end != last) {
    throw UsageError(fmt::format(
        "VALUE is a whole number from 0 to 4294967295, or one such as 0xff8800, not '{}'", text));
  }
  return value;
}

void run_fill(const Arguments& arguments) {
  const std::uint32_t value = parse_cell_value(arguments.values("VALUE").front());
  if (!arguments.has("--box")) throw UsageError("say which cells to fill, with --box");
  const Box box = parse_box("--box", arguments.values("--box").front(), {});

  Database database = Database::open(arguments.values("DB").front(), {.mode = Mode::read_write});
  WriteTransaction transaction = database.write();
  WritableRaster raster = transaction.raster(choose_index_name(transaction, arguments));
  const Window window = raster.window_of(box);
  raster.fill(window, value);
  if (window.cells() > 0) transaction.commit();
  note(fmt::format("Filled {} with {}.", counted(window.cells(), "cell"), value));
}

}  // namespace

Subcommand fill_subcommand() {
  return {
      .name = "fill",
      .summary = "Give one value to a rectangle of a raster",
      .details = "It fills the cells whose centres lie in the box, in one transaction.",
      .parameters =
          {
              {"DB", "", "The database file"},
              {"VALUE", "", "A 32-bit number, in decimal or as 0xff8800"},
              {"--box", "MINX,MINY,MAXX,MAXY",
               "The rectangle. Leave a side open with * or nothing"},
              {"--index", "NAME", "Which raster, if the file has several indexes"},
          },
      .examples = {{"Reclaim some land", "quadrille fill island.qdb 1 --box 4,0,8,4"}},
      .run = run_fill,
  };
}

}  // namespace quadrille::tools
