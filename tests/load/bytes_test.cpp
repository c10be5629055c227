// Encodings and compression.
#include "tests/load/expectations.hpp"

#include <zstd.h>
#define ZLIB_CONST
#include <zlib.h>

namespace quadrille::test {
namespace {

std::string as_utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::string as_gzip(std::string_view text) {
  z_stream state{};
  deflateInit2(&state, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&state, text.size()), 0);
  state.next_in = reinterpret_cast<const Bytef*>(text.data());
  state.avail_in = static_cast<uInt>(text.size());
  state.next_out = reinterpret_cast<Bytef*>(packed.data());
  state.avail_out = static_cast<uInt>(packed.size());
  deflate(&state, Z_FINISH);
  packed.resize(state.total_out);
  deflateEnd(&state);
  return packed;
}

std::string as_zstd(std::string_view text) {
  std::string packed(ZSTD_compressBound(text.size()), 0);
  packed.resize(ZSTD_compress(packed.data(), packed.size(), text.data(), text.size(), 1));
  return packed;
}

TEST(Encoding, IsToldByTheText) {
  const std::u16string text = u"x\ty\tn\r\n1\t2\tZoë 😀\r\n";
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(records_of(as_utf16(u"\uFEFF" + text, big_endian)), "1 2 n=Zoë 😀");
    EXPECT_EQ(records_of(as_utf16(text, big_endian)), "1 2 n=Zoë 😀");
  }
  EXPECT_EQ(records_of("\xEF\xBB\xBF\"x\",y\n1,2\n"), "1 2");
}

TEST(Encoding, SurvivesCharactersThatStraddleReads) {
  std::u16string wide = u"\uFEFFx,y,n\n1,2,";
  for (int count = 0; count < 40000; ++count) wide += u"😀é";
  const std::string name = repeated("😀é", 40000);
  EXPECT_TRUE(records_of(as_utf16(wide, false)) == "1 2 n=" + name);
  EXPECT_TRUE(records_of("x,y,n\n1,2," + name) == "1 2 n=" + name);
}

TEST(Encoding, FallsBackOnWindows1252AndSaysSo) {
  const InputContents contents = read_input(
      "x,y,n\n1,2,Zo\xEB \x80\n3,4,\x84"
      "Fu\xDF\x93\n5,6,é é \xE9\n");
  EXPECT_EQ(contents.records,
            (std::vector<std::string>{"1 2 n=Zoë €", "3 4 n=„Fuß“", "5 6 n=é é é"}));
  EXPECT_THAT(contents.description, HasSubstr("Windows-1252 assumed for 3 lines"));
}

TEST(Encoding, MustBeNamedForOtherScripts) {
  const std::string text = "x,y,n\n1,2,\xCC\xEE\xF1\xEA\xE2\xE0\n";
  EXPECT_THAT(fault_of(text), AllOf(HasSubstr("line 2"), HasSubstr("--encoding")));
  EXPECT_EQ(records_of(text, {.encoding = "CP1251"}), "1 2 n=Москва");
  EXPECT_THAT(fault_of(text, {.encoding = "UTF-8"}),
              HasSubstr("line 2: the text is not valid UTF-8"));
  EXPECT_THAT(fault_of(as_utf16(u"\uFEFFx,y\n1,2", false) + "3"), HasSubstr("not valid UTF-16LE"));
}

TEST(Compression, ReadsSeveralFramesAndRefusesEveryCut) {
  for (const auto pack : {as_gzip, as_zstd}) {
    EXPECT_EQ(
        read_input(pack("x,y\n") + pack(repeated("1,2\n", 100000)) + pack("3,4")).records.size(),
        100001);
    const std::string packed = pack("x,y\n1,2\n3,4\n");
    for (std::size_t size = 4; size < packed.size(); ++size) {
      EXPECT_THAT(fault_of(packed.substr(0, size)), HasSubstr("cut short")) << size;
    }
    EXPECT_THAT(fault_of(packed + "junk at the end"), HasSubstr("cannot unpack"));
  }
  EXPECT_EQ(records_of(as_gzip("x,y\n1,2\n") + std::string(512, 0)), "1 2");
}

TEST(Compression, NamesTheToolForOtherFormats) {
  EXPECT_THAT(fault_of("\3757zXZ"), HasSubstr("xz -dc"));
  EXPECT_THAT(fault_of("BZh91AY&SY"), HasSubstr("bzip2 -dc"));
  EXPECT_THAT(fault_of(std::string(99, 0)), HasSubstr("neither delimited text nor GeoJSON"));
  EXPECT_THAT(fault_of("PK\3\4"), HasSubstr("neither delimited text nor GeoJSON"));
}

}  // namespace
}  // namespace quadrille::test
