// Rasters through the command: PNG in and out, tolerance, queries, and what it refuses.
#include "tests/raster/grid.hpp"
#include "tests/raster/image.hpp"
#include "tests/support/run_command.hpp"

#include <gtest/gtest.h>
#include <png.h>

#include <iterator>

namespace quadrille::test {
namespace {

class RasterCommand : public testing::Test {
 protected:
  CommandResult run(const std::string& line, std::string_view input = {}) {
    std::istringstream words(line);
    return run_command({std::istream_iterator<std::string>(words), {}}, input, directory_.path());
  }
  std::string out(const std::string& line, std::string_view input = {}) {
    const CommandResult result = run(line, input);
    EXPECT_EQ(result.status, 0) << line << '\n' << result;
    return result.out;
  }
  testing::AssertionResult fails(int status, std::string_view words, const std::string& line,
                                 std::string_view input = {}) {
    const CommandResult result = run(line, input);
    return testing::AssertionResult(result.status == status &&
                                    result.err.find(words) != std::string::npos)
           << result;
  }

  void load(const Image& image, const std::string& flags = "", bool interlaced = false) {
    write_file(directory_ / "in.png", image.encode(interlaced));
    out("load a.qdb in.png --replace " + flags);
  }
  Image dumped(const std::string& flags = "") {
    return Image::decode(out("dump a.qdb --png " + flags));
  }

  /// Blocks of one colour with specks of others.
  Image patchwork(std::uint32_t width, std::uint32_t height, int color_type, int bit_depth) {
    Image image{width, height, color_type, bit_depth};
    for (std::size_t pixel = 0; pixel < std::size_t{width} * height; ++pixel) {
      const std::size_t block = pixel % width / 5 + pixel / width / 40;
      const bool is_speck = below(random_, 9) == 0;
      for (std::size_t channel = 0; channel < image.channels(); ++channel) {
        const std::uint64_t sample = is_speck ? random_() : block * 7919 + channel * 33;
        image.samples.push_back(static_cast<std::uint16_t>(sample % (1U << bit_depth)));
      }
    }
    if (color_type == PNG_COLOR_TYPE_PALETTE) image.palette.resize(3U << bit_depth);
    for (std::uint8_t& sample : image.palette) sample = static_cast<std::uint8_t>(random_());
    return image;
  }

  static constexpr std::uint64_t seed = 3;
  const testing::ScopedTrace trace_{__FILE__, __LINE__, "seed " + std::to_string(seed)};
  std::mt19937_64 random_{seed};
  TemporaryDirectory directory_;
  const Image small_{3, 2, PNG_COLOR_TYPE_GRAY, 8, {1, 2, 3, 4, 4, 6}};
};

TEST_F(RasterCommand, EveryFormOfPngComesBackPixelForPixel) {
  const std::map<int, std::vector<int>> depths = {
      {PNG_COLOR_TYPE_GRAY, {1, 2, 4, 8, 16}}, {PNG_COLOR_TYPE_PALETTE, {1, 2, 4, 8}},
      {PNG_COLOR_TYPE_GRAY_ALPHA, {8, 16}},    {PNG_COLOR_TYPE_RGB, {8, 16}},
      {PNG_COLOR_TYPE_RGBA, {8, 16}},
  };
  for (const auto& [type, bits] : depths) {
    for (const int depth : bits) {
      for (const bool is_fancy : {false, true}) {
        Image image = patchwork(37, 261, type, depth);
        if (is_fancy && type == PNG_COLOR_TYPE_GRAY) image.transparency = {1};
        if (is_fancy && type == PNG_COLOR_TYPE_PALETTE) image.transparency = {0, 128};
        if (is_fancy && type == PNG_COLOR_TYPE_RGB) image.transparency = {1, 2, 3};
        load(image, "", is_fancy);
        EXPECT_TRUE(dumped() == image)
            << "type " << type << ", depth " << depth << ", " << is_fancy;
      }
    }
  }
  EXPECT_EQ(out("check a.qdb"), "ok\n");
}

/// What --tolerance promises, from the top down and on the whole image.
void smooth(Image& image, int tolerance, std::uint32_t x, std::uint32_t y, std::uint32_t side) {
  if (x >= image.width || y >= image.height) return;
  const auto each_sample = [&](const auto& visit) {
    for (std::size_t up = y; up < std::min(y + side, image.height); ++up) {
      for (std::size_t column = x; column < std::min(x + side, image.width); ++column) {
        const std::size_t pixel = (image.height - 1 - up) * image.width + column;
        for (std::size_t channel = 0; channel < image.channels(); ++channel) {
          visit(channel, image.samples[pixel * image.channels() + channel]);
        }
      }
    }
  };
  std::vector<int> low(image.channels(), 0xffff);
  std::vector<int> high(image.channels(), 0);
  bool tolerable = true;
  each_sample([&](std::size_t channel, int sample) {
    low[channel] = std::min(low[channel], sample);
    high[channel] = std::max(high[channel], sample);
    tolerable &= high[channel] - low[channel] <= 2 * tolerance;
  });
  if (tolerable) {
    return each_sample([&](std::size_t channel, std::uint16_t& sample) {
      sample = static_cast<std::uint16_t>((low[channel] + high[channel]) / 2);
    });
  }
  for (const std::uint32_t i : {0, 1, 2, 3}) {
    smooth(image, tolerance, x + i / 2 * side / 2, y + i % 2 * side / 2, side / 2);
  }
}

TEST_F(RasterCommand, ToleranceMergesTheLargestSquaresThatItCan) {
  for (const auto& [type, depth] : {std::pair(PNG_COLOR_TYPE_RGB, 8), {PNG_COLOR_TYPE_GRAY, 16}}) {
    // A gentle slope that spans several bands, and then a steep one.
    Image image{700, 530, type, depth};
    for (std::size_t i = 0; i < 700 * 530 * image.channels(); ++i) {
      const std::size_t column = i / image.channels() % 700;
      const std::size_t slope = column < 512 ? column / 200 : column % 190;
      image.samples.push_back(
          static_cast<std::uint16_t>(slope + 20 * (i % image.channels()) + below(random_, 4)));
    }
    load(image, "--tolerance 3");
    const Image loaded = dumped();
    EXPECT_TRUE(std::ranges::equal(image.samples, loaded.samples,
                                   [](int a, int b) { return std::abs(a - b) <= 3; }));
    smooth(image, 3, 0, 0, 1024);
    EXPECT_TRUE(loaded == image);
  }
}

TEST_F(RasterCommand, AnswersInTheCoordinatesThatItWasGiven) {
  out("load a.qdb - --raster --origin -10,50 --cell-size 2,0.5", small_.encode());
  EXPECT_EQ(out("query a.qdb --at -9,50.9"), "x,y,value\n-9,50.9,1\n");
  EXPECT_EQ(out("query a.qdb --at -", "x,y\n-4,50\n0,0\n"), "x,y,value\n-4,50,6\n0,0,\n");
  EXPECT_EQ(out("query a.qdb --at 0,0 --format jsonl"), "{\"x\":0,\"y\":0,\"value\":null}\n");
  EXPECT_EQ(out("query a.qdb --box ,,-6,"), "value,cells,area\n1,1,1\n2,1,1\n4,2,2\n");
  EXPECT_TRUE(fails(1, "line 2", "query a.qdb --at -", "0,0\nnowhere\n"));
  EXPECT_NE(out("dump a.qdb --page 1").find("value 6 from cell 8"), std::string::npos);

  out("fill a.qdb 0xff --box -8,50.5,,");
  EXPECT_EQ(dumped().samples, (std::vector<std::uint16_t>{1, 255, 255, 4, 4, 6}));
  EXPECT_EQ(dumped("--box -8,,,50.5").samples, (std::vector<std::uint16_t>{4, 6}));
  out("fill a.qdb 300 --box ,,-8,");
  EXPECT_TRUE(fails(0, "16-bit grey", "dump a.qdb --png"));
  EXPECT_EQ(dumped().samples, (std::vector<std::uint16_t>{300, 255, 255, 300, 4, 6}));
}

TEST_F(RasterCommand, IsShownAndCopiedLikeAnyIndex) {
  const Image image = patchwork(90, 70, PNG_COLOR_TYPE_PALETTE, 4);
  load(image, "--index cover");
  out("load a.qdb - --index towns", "x,y\n1,2\n");
  out("seal a.qdb b.qdb --zstd --index cover");
  EXPECT_TRUE(Image::decode(out("dump b.qdb --png")) == image);
  EXPECT_EQ(out("check a.qdb --index cover"), "ok\n");
  for (const auto& [flags, words] : std::map<std::string, std::string>{
           {"--format json", R"("columns":90,"rows":70,"count":6300)"},
           {"--stats --format json", R"("height":8)"},
           {"--tree", "SW leaf  value "},
           {"--pages", "hash"},
           {"--svg", "data:image/png;base64,iVBORw0KGgo"},
       }) {
    EXPECT_NE(out("dump a.qdb --index cover " + flags).find(words), std::string::npos) << flags;
  }
  EXPECT_TRUE(fails(2, "is a raster", "dump b.qdb --records"));
  EXPECT_TRUE(fails(2, "is a raster", "erase a.qdb 1 --index cover"));
  EXPECT_TRUE(fails(2, "is a raster", "locate b.qdb 1,1"));
  EXPECT_TRUE(fails(2, "is not for a raster", "query b.qdb --near 1,1 -k 1"));
  EXPECT_TRUE(fails(2, "not a raster", "fill a.qdb 1 --box ,,, --index towns"));
  EXPECT_TRUE(fails(2, "not a raster", "dump a.qdb --png --index towns"));
}

TEST_F(RasterCommand, RefusesALargeImageByItsHeader) {
  const std::string call = "load a.qdb - --raster";
  EXPECT_TRUE(fails(1, "--max-pixels", call, png_without_pixels(40'000, 40'000, false)));
  EXPECT_TRUE(fails(1, "a side", call, png_without_pixels(2'000'000'000, 1, false)));
  EXPECT_TRUE(fails(1, "interlaced", call + " --max-pixels 2000000000",
                    png_without_pixels(40'000, 40'000, true)));
  EXPECT_TRUE(fails(1, "limit of 5 pixels", call + " --max-pixels 5", small_.encode()));
  EXPECT_TRUE(names_in(directory_.path()).empty());
}

TEST_F(RasterCommand, ALoadThatFailsChangesNothing) {
  load(small_);
  const std::string call = "load a.qdb - --raster --replace";
  const std::string bytes = patchwork(40, 600, PNG_COLOR_TYPE_RGB, 8).encode();
  for (const std::size_t size : {std::size_t{20}, bytes.size() / 2, bytes.size() - 1}) {
    EXPECT_TRUE(fails(1, "cut short", call, bytes.substr(0, size)));
  }
  std::string flipped = bytes;
  flipped[bytes.size() * 3 / 4] ^= 1;
  EXPECT_TRUE(fails(1, "damaged PNG", call, flipped));
  EXPECT_TRUE(fails(1, "not a PNG", call, "x,y\n"));
  EXPECT_TRUE(
      fails(1, "50,000 colours", call, patchwork(700, 700, PNG_COLOR_TYPE_RGB, 16).encode()));
  EXPECT_TRUE(fails(2, "only number its colours", call + " --tolerance 1",
                    patchwork(4, 4, PNG_COLOR_TYPE_PALETTE, 2).encode()));
  EXPECT_TRUE(fails(2, "above 0", call + " --cell-size -1", bytes));
  EXPECT_TRUE(fails(2, "--append is not for a raster", "load a.qdb in.png --append"));
  EXPECT_TRUE(fails(2, "give --raster", "load a.qdb - --origin 1,1", bytes));
  EXPECT_TRUE(fails(1, "--replace", "load a.qdb in.png"));
  EXPECT_TRUE(fails(2, "4294967295", "fill a.qdb 4294967296 --box ,,,"));
  EXPECT_TRUE(dumped() == small_);
}

}  // namespace
}  // namespace quadrille::test
